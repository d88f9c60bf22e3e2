import type { Builder } from '../../ir/builder.ts';
import type { Func, Node } from '../../ir/node.ts';
import { PendingAdds } from '../../ir/spmd/pending-adds.ts';
import { runStrands } from '../../ir/spmd/strands.ts';
import { LANES, Type } from '../../ir/types.ts';
import type { Shader } from '../../shader/interface.ts';
import { createResources, type ResourceOptions } from '../resources.ts';
import { buildRoutine } from '../routine.ts';
import { DispatchLayout } from './dispatch.ts';
import { InvocationIds } from './invocation-ids.ts';
import { planWorkgroup } from './plan.ts';

export type ComputeOptions = Pick<ResourceOptions, 'layout' | 'imageKeys' | 'pollAbort'>;

const AXES = [0, 1, 2];
const VECTOR_BYTES = LANES * 4;
/** Shaders that overrun a shared array a little, as FFmpeg's blur does, work on GPUs. */
const SHARED_MARGIN = 4096;

/** Gives the number of workgroups that it ran, from one up to `available` along x. */
type RunGroups = (group: readonly Node[], available: Node) => Node;

/** Visits `count` workgroups from the `first`, which is counted along x, then y, then z. */
function forEachGroup(
  b: Builder,
  sizes: readonly Node[],
  first: Node,
  count: Node,
  run: RunGroups,
): void {
  const [width, height] = sizes.map((size) => b.convertU(size, Type.I64));
  const row = b.divU(first, width);
  const layer = b.divU(row, height);
  const start = [b.sub(first, b.mul(row, width)), b.sub(row, b.mul(layer, height)), layer];
  const [x, y, z] = start.map((coordinate) => b.variable(b.toInt(coordinate)));
  const remaining = b.variable(count);
  b.loop((done) => {
    b.jumpIf(b.le(remaining.get(), 0), done);
    const available = b.minU(remaining.get(), b.sub(sizes[0], x.get()));
    const ran = run([x.get(), y.get(), z.get()], available);
    remaining.add(b.neg(ran));
    x.add(ran);
    b.rarely(b.eq(x.get(), sizes[0]), () => {
      x.set(0);
      y.add(1);
      b.if(b.eq(y.get(), sizes[1]), () => {
        y.set(0);
        z.add(1);
      });
    });
  });
}

/** Builds the routine whose items are workgroups, and whose arguments are a DispatchLayout. */
export function buildComputeRoutine(shader: Shader, options: ComputeOptions): Func {
  const plan = planWorkgroup(shader.info);
  const { sharedBytes, zeroesSharedMemory, hasBarriers, defersAdds } = shader.info.workgroup;
  return buildRoutine('compute shader', (b, { args, begin, end, worker }) => {
    const dispatch = DispatchLayout.at(b, args);
    const boundSets = dispatch.get('boundSets');
    const pushConstants = dispatch.get('pushConstants');
    const resources = createResources(b, { ...options, boundSets, pushConstants, worker });
    const margin = sharedBytes > 0 ? SHARED_MARGIN : 0;
    const sharedMemory = b.add(b.stackSlot(sharedBytes + VECTOR_BYTES + 2 * margin), margin);
    const sizes = AXES.map((axis) => dispatch.get('groupCount', axis));
    const first = b.address(dispatch.get('firstGroup'), begin);
    const pendingAdds = defersAdds ? new PendingAdds(b) : undefined;

    forEachGroup(b, sizes, first, b.sub(end, begin), (offsets, available) => {
      if (resources.aborted) b.returnIf(resources.aborted());
      if (zeroesSharedMemory) {
        b.for(0, sharedBytes, VECTOR_BYTES, (offset) => {
          b.store(b.address(sharedMemory, offset), 0, b.constant(Type.VI32, 0));
        });
      }
      const group = offsets.map((offset, axis) => b.add(offset, dispatch.get('baseGroup', axis)));
      const groups = plan.packedGroups > 1 ? b.minU(available, plan.packedGroups) : b.i32(1);
      runStrands(b, plan.strands, hasBarriers, (strand) => {
        const ids = new InvocationIds(b, plan, group, sizes, strand.index);
        const isFull = plan.invocations % LANES === 0;
        const existing = b.sub(b.mul(groups, plan.invocations), b.mul(strand.index, LANES));
        shader.emitCompute(b, {
          resources,
          subgroups: plan.subgroups,
          masks: isFull ? undefined : [b.lt(b.laneIndex(), existing)],
          keepBarriers: strand.suspends,
          sharedMemory,
          pendingAdds,
          privateMemory: strand.allocate,
          builtIn: (name, axis) => ids.builtIn(name, axis),
        });
      });
      return groups;
    });
    pendingAdds?.finish();
  });
}
