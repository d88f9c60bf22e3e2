import { type Func, NO_NODES, type Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { hasBody } from '../traits.ts';
import { elementBytes, isVector, LANES, scalarOf, Type } from '../types.ts';
import { accessedValue } from './known-memory.ts';

/** A slot with more cells than this is better left in memory. */
const MAX_CELLS = 64;

/** Turns stack slots that are only read and written whole, at constant offsets, into variables. */
export function promoteSlots(func: Func): boolean {
  const accesses = new Map<Node, Node[] | null>();
  findAccesses(func.body, accesses);
  const declarations: Node[] = [];
  for (const list of accesses.values()) {
    if (list !== null && hasSeparateCells(list)) promote(func, list, declarations);
  }
  if (declarations.length === 0) return false;
  func.body = declarations.concat(func.body);
  return true;
}

function isWholeAccess(node: Node): boolean {
  const operands = node.op === Op.Load ? 1 : node.op === Op.Store ? 2 : 0;
  return node.args.length === operands && node.aux === Access.Plain;
}

/** Accesses absorb such an offset, which leaves the node unused unless the address escapes. */
function isInnerAddress({ op, args }: Node): boolean {
  return op === Op.Add && args[0].op === Op.StackSlot && args[1].op === Op.Const;
}

/** A slot that is used in any other way maps to null. */
function findAccesses(body: Node[], accesses: Map<Node, Node[] | null>): void {
  for (let i = 0; i < body.length; i++) {
    const node = body[i];
    const args = isInnerAddress(node) ? NO_NODES : node.args;
    for (let j = 0; j < args.length; j++) {
      if (isInnerAddress(args[j])) accesses.set(args[j].args[0], null);
      if (args[j].op !== Op.StackSlot) continue;
      const list = accesses.get(args[j]);
      if (j > 0 || !isWholeAccess(node)) accesses.set(args[j], null);
      else if (list === undefined) accesses.set(args[j], [node]);
      else list?.push(node);
    }
    if (hasBody(node.op)) findAccesses(node.body, accesses);
  }
}

function hasSeparateCells(accesses: Node[]): boolean {
  accesses.sort((a, b) => a.imm - b.imm);
  let cells = 1;
  for (let i = 1; i < accesses.length; i++) {
    const type = accessedValue(accesses[i - 1]).type;
    const distance = accesses[i].imm - accesses[i - 1].imm;
    if (distance === 0 && accessedValue(accesses[i]).type === type) continue;
    if (distance < elementBytes(type) * (isVector(type) ? LANES : 1)) return false;
    cells++;
  }
  return cells <= MAX_CELLS;
}

/** The accesses are sorted by offset. */
function promote(func: Func, accesses: Node[], declarations: Node[]): void {
  let offset: number | undefined;
  for (const access of accesses) {
    if (access.imm !== offset) declare(func, accessedValue(access).type, declarations);
    offset = access.imm;
    access.target = declarations[declarations.length - 1];
    access.args = access.args.slice(1);
    access.op = access.op === Op.Load ? Op.Get : Op.Set;
  }
}

function declare(func: Func, type: Type, declarations: Node[]): void {
  let zero = func.node(Op.Const, scalarOf(type), NO_NODES);
  if (isVector(type)) declarations.push((zero = func.node(Op.Splat, type, [zero])));
  declarations.push(func.node(Op.Variable, type, [zero]));
}
