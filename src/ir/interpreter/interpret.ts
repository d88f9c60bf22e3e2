import type { Func, Node } from '../node.ts';
import { Op } from '../ops.ts';
import { constantLane } from '../passes/fold.ts';
import type { Bits } from '../semantics/lane.ts';
import { evaluatePure, type Lanes, makeLanes } from '../semantics/vector.ts';
import { isPure } from '../traits.ts';
import { Type } from '../types.ts';
import type { Machine } from './machine.ts';
import { runAtomic, runRead, runWrite } from './memory.ts';

export type { Machine };

const TRIPS_PER_PAUSE = 1024;

/** Runs a function, optimized or not, without changing it. */
export function interpret(func: Func, args: readonly (number | bigint)[], machine: Machine): void {
  const activation = new Activation(func, args, machine);
  try {
    activation.run(func.body);
  } finally {
    for (const address of activation.slots) machine.free(address);
  }
}

function integerOf(type: Type, value: number | bigint): Bits {
  return type === Type.I64
    ? BigInt.asIntN(64, BigInt(value))
    : Number(BigInt.asIntN(32, BigInt(value)));
}

class Activation {
  readonly slots: number[] = [];
  private trips = 0;
  private readonly values: (Lanes | undefined)[];

  constructor(
    func: Func,
    args: readonly (number | bigint)[],
    private readonly machine: Machine,
  ) {
    this.values = new Array(func.nodeCount);
    func.params.forEach((param, i) => (this.values[param.id] = [integerOf(param.type, args[i])]));
  }

  private valueOf(node: Node): Lanes {
    return (this.values[node.id] ??= this.createFloating(node));
  }

  private createFloating(node: Node): Lanes {
    if (node.op !== Op.StackSlot) return makeLanes(node.type, (lane) => constantLane(node, lane));
    const address = this.machine.allocate(node.imm);
    this.slots.push(address);
    return [BigInt(address)];
  }

  private pass(label: Node, operands: readonly Lanes[]): void {
    label.params.forEach((phi, index) => (this.values[phi.id] = operands[index]));
  }

  /** Gives the label that the body jumped to, or null if it returned. */
  run(body: readonly Node[]): Node | null {
    for (const node of body) {
      const operands = node.args.map((arg) => this.valueOf(arg));
      switch (node.op) {
        case Op.Return:
          return null;
        case Op.Jump:
          this.pass(node.target!, operands);
          return node.target;
        case Op.If:
          if (operands[0][0]) return this.run(node.body);
          break;
        case Op.Block: {
          const target = this.run(node.body);
          if (target !== node) return target;
          break;
        }
        case Op.Loop: {
          this.pass(node, operands);
          let target: Node | null = node;
          while (target === node) {
            if (++this.trips % TRIPS_PER_PAUSE === 0) this.machine.pause?.();
            target = this.run(node.body);
          }
          return target;
        }
        default:
          this.values[node.id] = isPure(node.op)
            ? evaluatePure(node, operands)
            : this.runEffect(node, operands);
      }
    }
    throw new Error('A body of the IR ends without a jump');
  }

  private runEffect(node: Node, operands: readonly Lanes[]): Lanes | undefined {
    const { machine } = this;
    switch (node.op) {
      case Op.Variable:
        return operands[0];
      case Op.Get:
        return this.values[node.target!.id];
      case Op.Set:
        return (this.values[node.target!.id] = operands[0]);
      case Op.Load:
      case Op.LoadHalves:
      case Op.Gather:
        return runRead(machine, node, operands);
      case Op.Store:
      case Op.StoreHalves:
      case Op.Scatter:
        runWrite(machine, node, operands);
        return undefined;
      case Op.Atomic:
      case Op.CompareExchange:
        return runAtomic(machine, node, operands);
      case Op.Call: {
        const [target, ...args] = operands.map(([bits]) =>
          typeof bits === 'number' ? BigInt(bits >>> 0) : bits,
        );
        return [integerOf(node.type, machine.call(Number(target), args))];
      }
      case Op.Fence:
      case Op.Prefetch:
        return undefined;
      default:
        throw new TypeError(`${Op[node.op]} must be lowered before it is interpreted`);
    }
  }
}
