// Finds the atomic additions that nothing in the shader can tell were made late.
import type { Func, Node } from '../ir/node.ts';
import { Access, Atomic, Op } from '../ir/ops.ts';
import { isIntrinsic, RegionFlags, Spmd } from '../ir/spmd/intrinsics.ts';
import { Type } from '../ir/types.ts';
import type { ShaderExternal } from './externals.ts';

/** Expects each node's `mark` to count its uses, as `optimize` leaves it. */
function isCandidate(node: Node): boolean {
  const { Relaxed, ThreadLocal } = RegionFlags;
  if (!isIntrinsic(node, Spmd.Atomic) || node.data !== Atomic.Add) return false;
  const isPlain = (node.aux & (Relaxed | ThreadLocal | Access.Volatile)) === Relaxed;
  return isPlain && node.type === Type.I32 && node.mark === 0 && bindingOf(node) !== undefined;
}

/** Undefined where the pointer is physical, or chosen as the shader runs. */
function bindingOf({ args: [base] }: Node): string | undefined {
  const source = base.op === Op.Result ? (base.args[0].data as ShaderExternal) : undefined;
  return source?.kind === 'buffer' ? `${source.binding.set} ${source.binding.binding}` : undefined;
}

/** Whether a node could read the counters in `bindings`, or publish them to another invocation. */
function observes(node: Node, bindings: ReadonlySet<string | undefined>): boolean {
  if (isIntrinsic(node, Spmd.External)) return (node.data as ShaderExternal).hasEffects;
  const isAtomic = isIntrinsic(node, Spmd.Atomic);
  if (!isAtomic && !isIntrinsic(node, Spmd.Load) && !isIntrinsic(node, Spmd.Store)) {
    return node.op === Op.Fence;
  }
  if (node.aux & Access.Volatile || (isAtomic && !(node.aux & RegionFlags.Relaxed))) return true;
  if (node.aux & (RegionFlags.ThreadLocal | Access.ReadOnly)) return false;
  const binding = bindingOf(node);
  return binding === undefined || bindings.has(binding);
}

function flatten(node: Node, nodes: Node[]): Node[] {
  nodes.push(node);
  for (const inner of node.body) flatten(inner, nodes);
  return nodes;
}

/** Appends all that may run after the first candidate: within a loop, that is the whole loop. */
function collectFromFirst(body: readonly Node[], nodes: Node[]): Node[] {
  for (const node of body) {
    if (nodes.length > 0) flatten(node, nodes);
    else if (node.op !== Op.Loop && node.body.length > 0) collectFromFirst(node.body, nodes);
    else if (flatten(node, []).some(isCandidate)) flatten(node, nodes);
  }
  return nodes;
}

/** Flags them as Deferred, and gives whether there are any. Bindings must not alias each other. */
export function deferAdds(func: Func): boolean {
  const nodes = collectFromFirst(func.body, []);
  const adds = nodes.filter(isCandidate);
  const bindings = new Set(adds.map(bindingOf));
  if (nodes.some((node) => !isCandidate(node) && observes(node, bindings))) return false;
  for (const add of adds) add.aux |= RegionFlags.Deferred;
  return adds.length > 0;
}
