import { type Func, NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { type Bits, bitsOfConstant, evaluateLane } from '../semantics/lane.ts';
import { hasBody, isLaneWise } from '../traits.ts';
import { isVector, Type } from '../types.ts';

const MAX_TRIPS = 32;
/** The most nodes that a loop may become. */
const MAX_UNROLLED_SIZE = 640;
/** How deep an expression of the counter may be. */
const MAX_COUNTER_DEPTH = 4;

/** Fully unrolls the small loops that end after a constant number of trips. Gives whether any did. */
export function unrollLoops(func: Func, loops: readonly Node[]): boolean {
  let changed = false;
  for (const loop of loops) {
    if (loop.imm !== 0 || !loop.args.some((start) => start.op === Op.Const)) continue;
    const exit = findCountedExit(loop);
    if (exit === undefined) continue;
    unroll(func, loop, exit);
    changed = true;
  }
  return changed;
}

interface CountedExit {
  /** The index, in the loop's body, of the If that leaves. */
  readonly index: number;
  /** How often the loop repeats before that. */
  readonly trips: number;
}

/** Counts nodes, and collects the Jumps to `loop`. Gives up, with a huge size, past the limit. */
function survey(nodes: readonly Node[], loop: Node, repeats: Node[]): number {
  let size = nodes.length;
  for (let i = 0; i < nodes.length && size <= MAX_UNROLLED_SIZE; i++) {
    const node = nodes[i];
    if (node.op === Op.Jump && node.target === loop) repeats.push(node);
    if (hasBody(node.op)) size += survey(node.body, loop, repeats);
    else if (node.op >= Op.Intrinsic) size += (node.data as { size?: number } | null)?.size ?? 0;
  }
  return size;
}

/** The value of a scalar expression of the loop's Phis, if they decide it. */
function evaluate(node: Node, phis: Map<Node, Bits | undefined>, depth: number): Bits | undefined {
  if (node.op === Op.Const) return bitsOfConstant(node);
  if (node.op === Op.Phi) return phis.get(node);
  if (depth === 0 || !isLaneWise(node.op) || isVector(node.type)) return undefined;
  const operands = node.args.map((arg) => evaluate(arg, phis, depth - 1));
  if (operands.includes(undefined)) return undefined;
  const [a, b = a, c = a] = operands as Bits[];
  return evaluateLane(node, a, b, c);
}

function findCountedExit(loop: Node): CountedExit | undefined {
  const repeats: Node[] = [];
  const size = survey(loop.body, loop, repeats);
  if (size > MAX_UNROLLED_SIZE || repeats.length !== 1) return undefined;
  const exits: number[] = [];
  for (const [index, node] of loop.body.entries()) {
    const inner: Node[] = [];
    if (hasBody(node.op)) survey(node.body, loop, inner);
    if (inner.length > 0) break;
    if (node.op === Op.If) exits.push(index);
  }

  let phis = new Map<Node, Bits | undefined>();
  const known = (node: Node): Bits | undefined => evaluate(node, phis, MAX_COUNTER_DEPTH);
  let incoming = loop.args;
  for (let trips = 0; trips <= MAX_TRIPS && trips * size <= MAX_UNROLLED_SIZE; trips++) {
    phis = new Map(loop.params.map((phi, index) => [phi, known(incoming[index])]));
    const outcomes = exits.map((index) => known(loop.body[index].args[0]));
    if (outcomes.includes(1)) return { index: exits[outcomes.indexOf(1)], trips };
    if (!outcomes.includes(0)) break;
    incoming = repeats[0].args;
  }
  return undefined;
}

/** Each trip becomes a Block that the next follows, and the Loop one that holds them all. */
function unroll(func: Func, loop: Node, { index, trips }: CountedExit): void {
  const body: Node[] = [];
  let incoming = loop.args;
  const startTrip = (): Map<Node, Node> => new Map(loop.params.map((phi, i) => [phi, incoming[i]]));
  for (let trip = 0; trip < trips; trip++) {
    const block = func.node(Op.Block, Type.Void, NO_NODES);
    block.body = cloneBody(func, loop.body, startTrip().set(loop, block));
    incoming = block.params = loop.params.map((phi) => clonePhi(func, phi, block));
    body.push(block);
  }
  const lastTrip = loop.body.slice(0, index).concat(loop.body[index].body);
  loop.body = body.concat(cloneBody(func, lastTrip, startTrip()));
  loop.op = Op.Block;
  loop.args = NO_NODES;
  loop.params = NO_NODES;
}

function clonePhi(func: Func, phi: Node, label: Node): Node {
  const copy = func.node(Op.Phi, phi.type, NO_NODES);
  copy.target = label;
  return copy;
}

function cloneBody(func: Func, body: readonly Node[], copies: Map<Node, Node>): Node[] {
  return body.map((node) => {
    const args = node.args.map((arg) => copies.get(arg) ?? arg);
    const copy = func.node(node.op, node.type, args, node.imm, node.aux);
    copies.set(node, copy);
    copy.data = node.data;
    copy.target = node.target && (copies.get(node.target) ?? node.target);
    if (hasBody(node.op)) {
      copy.params = node.params.map((phi) => clonePhi(func, phi, copy));
      node.params.forEach((phi, index) => copies.set(phi, copy.params[index]));
      copy.body = cloneBody(func, node.body, copies);
    }
    return copy;
  });
}
