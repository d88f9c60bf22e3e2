import type { Variable } from '../builder.ts';
import { type Func, NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { LANES, Type, vectorOf } from '../types.ts';
import type { AccessGroup } from './access-groups.ts';
import { emitAtomic } from './atomics.ts';
import type { Environment } from './environment.ts';
import { Spmd } from './intrinsics.ts';
import type { LaneState } from './lane-state.ts';
import { emitLoads } from './loads.ts';
import { PrivateMemory } from './private-memory.ts';
import { isExact, isUniform } from './shape.ts';
import { emitStores } from './stores.ts';

/** Whether an operand of a vector operation may be a scalar. */
function staysScalar(op: Op, index: number): boolean {
  if (op === Op.Select) return index === 0;
  return index === 1 && (op === Op.Shl || op === Op.ShrU || op === Op.ShrS);
}

/** Vectorizes everything but control flow. */
export class Operations {
  /** The value of each Output for each subgroup, by its name. */
  readonly outputs = new Map<unknown, Variable[]>();
  private readonly privateMemory: PrivateMemory;
  /** The results of each External, for each subgroup. */
  private readonly results = new Map<Node, (readonly Node[])[]>();

  constructor(
    private readonly state: LaneState,
    private readonly environment: Environment,
    func: Func,
  ) {
    const { b } = state;
    this.privateMemory = new PrivateMemory(state, func.body, (size) => environment.allocate(size));
    for (const { data, args } of state.divergence.outputs) {
      const type = isUniform(state.shape(args[0])) ? args[0].type : vectorOf(args[0].type);
      this.outputs.set(
        data,
        state.eachPart(() => b.variable(b.constant(type, 0))),
      );
    }
  }

  /** `group` is present where a group of accesses is to be built. */
  emit(node: Node, group: AccessGroup | undefined): void {
    switch (node.op) {
      case Op.Intrinsic:
      case Op.RemovableIntrinsic:
        return this.intrinsic(node, group);
      case Op.Result:
        return this.result(node);
      case Op.Load:
        return this.privateMemory.load(node);
      case Op.Store:
        return this.privateMemory.store(node);
      case Op.Fence:
        return this.state.b.fence();
      default:
        return this.pure(node);
    }
  }

  private pure(node: Node): void {
    const { state } = this;
    const shape = state.shape(node);
    const exact = isExact(shape);
    const type = exact ? node.type : vectorOf(node.type);
    const parts: Node[] = [];
    for (let part = 0; part < (shape.common ? 1 : state.parts); part++) {
      const args = node.args.slice();
      for (let i = 0; i < args.length; i++) {
        if (exact) args[i] = state.held(args[i], part);
        else if (staysScalar(node.op, i)) args[i] = state.operand(args[i], part);
        else args[i] = state.vector(args[i], part);
      }
      parts.push(state.b.emit(node.op, type, args, node.imm, node.aux, node.data));
    }
    state.set(node, parts);
  }

  private result(node: Node): void {
    const { b } = this.state;
    const parts = this.results.get(node.args[0]) ?? [];
    const exact = isExact(this.state.shape(node));
    this.state.define(node, (part) => {
      const value = b.bitcast(parts[part][node.imm], node.type);
      return exact ? b.extract(value, 0) : b.splat(value);
    });
  }

  private external(node: Node): void {
    const { state } = this;
    const parts = state.eachPart((part) => {
      const args = node.args.map((arg) => state.operand(arg, part));
      return this.environment.external(node.data, args, state.mask(part), part);
    }, state.shape(node).common);
    this.results.set(node, parts);
  }

  private readLane(node: Node, part: number): Node {
    const { state } = this;
    const value = state.operand(node.args[0], part);
    const lane = state.operand(node.args[1], part);
    if (!isUniform(state.shape(node.args[1]))) return state.b.permute(value, lane);
    return state.b.extract(value, state.b.and(lane, LANES - 1));
  }

  private intrinsic(node: Node, group: AccessGroup | undefined): void {
    const { state, environment } = this;
    const { b } = state;
    const [first, second] = node.args;
    switch (node.imm as Spmd) {
      case Spmd.Input:
        return;
      case Spmd.Output:
        return this.outputs
          .get(node.data)
          ?.forEach((output, part) => output.set(state.operand(first, part)));
      case Spmd.External:
        return this.external(node);
      case Spmd.Load:
        return group && emitLoads(state, group, () => environment.zeros());
      case Spmd.Store:
        return group && emitStores(state, group);
      case Spmd.Atomic:
        return emitAtomic(state, node, environment.pendingAdds);
      case Spmd.Ballot:
        return state.define(node, (part) =>
          b.maskBits(b.and(state.mask(part), state.operand(first, part))),
        );
      case Spmd.Swizzle:
        return state.define(node, (part) =>
          b.swizzle(state.operand(first, part), (lane) => (node.data as number[])[lane]),
        );
      case Spmd.ReadLane:
        return state.define(node, (part) => this.readLane(node, part));
      case Spmd.WhereActive:
        return state.define(node, (part) =>
          b.select(state.mask(part), state.vector(first, part), state.vector(second, part)),
        );
      case Spmd.Barrier:
        if (environment.keepBarriers) b.emit(Op.Intrinsic, Type.Void, NO_NODES, Spmd.Barrier);
    }
  }
}
