import type { Node } from '../node.ts';
import { Op } from '../ops.ts';
import { isFloat } from '../types.ts';
import type { Divergence } from './divergence.ts';

/** About what a test for active lanes costs, with its share of mispredictions. */
const BUDGET = 14;
const DIVISION_COST = 6;

function costOf(node: Node): number {
  switch (node.op) {
    case Op.Loop:
    case Op.Load:
    case Op.Store:
    case Op.Fence:
    case Op.Intrinsic:
    case Op.RemovableIntrinsic:
      return Infinity;
    case Op.Div:
    case Op.DivU:
    case Op.Rem:
    case Op.RemU:
    case Op.Sqrt:
      return isFloat(node.type) ? DIVISION_COST : BUDGET;
    default:
      return 1;
  }
}

/**
 * Whether `body`, from `start` on, may run with no lane active, and is better run than skipped.
 * It must be short arithmetic that leaves only for labels at which lanes are counted anew.
 */
export function isWorthSpeculating(
  divergence: Divergence,
  body: readonly Node[],
  start: number,
): boolean {
  const inside: Node[] = [];
  let budget = BUDGET;
  const fits = (nodes: readonly Node[], from: number): boolean => {
    for (let i = from; i < nodes.length; i++) {
      const node = nodes[i];
      budget -= costOf(node);
      if (budget < 0) return false;
      if (node.op === Op.Jump || node.op === Op.Return) {
        const target = divergence.targetOf(node);
        return target.divergent || inside.includes(target.node);
      }
      if (node.op === Op.Block) inside.push(node);
      if (!fits(node.body, 0)) return false;
    }
    return true;
  };
  return fits(body, start);
}
