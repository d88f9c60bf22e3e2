import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { LANES, Type } from '../../ir/types.ts';
import type { ComputeBuiltIn } from '../../shader/interface.ts';
import type { Plan } from './plan.ts';

/**
 * The ids of a strand's invocations, each for every subgroup or once for all. They are built so that
 * the vectorizer can see which are uniform and which rise with the lane.
 */
export class InvocationIds {
  constructor(
    private readonly b: Builder,
    private readonly plan: Plan,
    /** The id of the first workgroup, and the size of the dispatch. */
    private readonly group: readonly Node[],
    private readonly groupCount: readonly Node[],
    private readonly strand: Node,
  ) {}

  builtIn(name: ComputeBuiltIn, axis: number): Node[] {
    const { b, plan } = this;
    switch (name) {
      case 'NumWorkgroups':
        return [this.groupCount[axis]];
      case 'WorkgroupId':
        return [b.add(this.group[axis], this.packedOffset(axis, 1))];
      case 'SubgroupId':
        return this.eachSubgroup((part) => b.add(b.mul(this.strand, plan.subgroups), part));
      case 'LocalInvocationIndex':
        return this.indices();
      case 'LocalInvocationId':
        return this.local(axis);
      case 'GlobalInvocationId': {
        const first = b.mul(this.group[axis], plan.size[axis]);
        if (plan.packedGroups > 1 && axis === 0 && plan.size[0] === plan.invocations) {
          return [b.add(first, b.laneIndex())];
        }
        const start = b.add(first, this.packedOffset(axis, plan.size[axis]));
        return this.local(axis).map((local) => b.add(start, local));
      }
    }
  }

  /** Each invocation's place in its workgroup, counted along x first. */
  indices(): Node[] {
    const { b, plan } = this;
    if (plan.packedGroups > 1) return [b.lanes(Type.VI32, (lane) => lane % plan.invocations)];
    return this.eachSubgroup((part) => this.rising(this.strand, part));
  }

  private packedOffset(axis: number, step: number): Node {
    const { packedGroups, invocations } = this.plan;
    if (packedGroups === 1 || axis > 0) return this.b.i32(0);
    return this.b.lanes(Type.VI32, (lane) => Math.floor(lane / invocations) * step);
  }

  private eachSubgroup(make: (part: number) => Node): Node[] {
    return Array.from({ length: this.plan.subgroups }, (_, part) => make(part));
  }

  private rising(strand: Node, part: number): Node {
    const { b, plan } = this;
    return b.add(b.add(b.mul(strand, plan.subgroups * LANES), part * LANES), b.laneIndex());
  }

  private local(axis: number): Node[] {
    const { b, plan, strand } = this;
    const span = plan.subgroups * LANES;
    const extent = plan.size[axis];
    const below = plan.size.slice(0, axis).reduce((product, size) => product * size, 1);
    const wrap = (value: Node, period: number): Node =>
      below * extent === plan.invocations ? value : b.remU(value, period);
    if (extent === 1) return [b.i32(0)];
    if (extent === plan.invocations) return this.indices();
    if (below % span === 0) return [wrap(b.divU(strand, below / span), extent)];
    const subgroups = this.builtIn('SubgroupId', 0);
    if (below % LANES === 0) return subgroups.map((id) => wrap(b.divU(id, below / LANES), extent));
    if (below > 1 || extent % LANES !== 0) {
      return this.indices().map((index) => wrap(b.divU(index, below), extent));
    }
    if (extent === LANES) return [b.laneIndex()];
    if (extent % span === 0) {
      const column = b.remU(strand, extent / span);
      return this.eachSubgroup((part) => this.rising(column, part));
    }
    return subgroups.map((id) => b.add(b.mul(b.remU(id, extent / LANES), LANES), b.laneIndex()));
  }
}
