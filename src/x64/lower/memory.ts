import type { Builder } from '../../ir/builder.ts';
import { constantValue, type Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { ATOMIC_OPERATIONS, narrowBytes } from '../../ir/traits.ts';
import { elementBytes, LANES, Type } from '../../ir/types.ts';

function adjacentOffsets(b: Builder, type: Type, access: Access): Node {
  const bytes = narrowBytes(access) || elementBytes(type);
  return b.lanes(Type.VI32, (lane) => lane * bytes);
}

export function loadAsGather(b: Builder, { type, args: [base, mask], imm, aux }: Node): Node {
  return b.gather(type, base, adjacentOffsets(b, type, aux), imm, aux, mask);
}

export function storeAsScatter(b: Builder, { args: [base, value, mask], imm, aux }: Node): void {
  b.if(
    b.all(mask),
    () => b.store(base, imm, value, aux),
    () => b.scatter(base, adjacentOffsets(b, value.type, aux), imm, value, mask, aux),
  );
}

/** Reads a word around each field, starting early enough that it touches no other page. */
export function expandNarrowGather(b: Builder, { args, imm, aux }: Node): Node {
  const [base, offsets, mask] = args;
  const bytes = narrowBytes(aux);
  const misalignment = b.and(b.add(b.toInt(offsets), b.add(b.toInt(base), imm)), 3);
  const lead = bytes === 1 ? misalignment : b.minU(misalignment, 2);
  const starts = b.sub(offsets, b.convertU(lead, offsets.type));
  const words = b.gather(Type.I32, base, starts, imm, aux & ~bytes, mask);
  return b.and(b.shrU(words, b.shl(lead, 3)), (1 << (8 * bytes)) - 1);
}

export function expandScatter(b: Builder, { args, imm, aux }: Node): void {
  const [base, offsets, value, mask] = args;
  const storeLane = (lane: Node | number): void => {
    const address = b.add(base, b.convert(b.extract(offsets, lane), Type.I64));
    b.store(address, imm, b.extract(value, lane), aux);
  };
  if (constantValue(mask) !== 1) return b.forEachLane(mask, storeLane);
  for (let lane = 0; lane < LANES; lane++) storeLane(lane);
}

export function expandAtomic(b: Builder, { type, args: [address, value], imm }: Node): Node {
  const seen = b.variable(b.load(type, address, 0, Access.Volatile));
  b.loop((exit) => {
    const expected = seen.get();
    const updated = b.binary(ATOMIC_OPERATIONS[imm], expected, value);
    seen.set(b.compareExchange(address, expected, updated));
    b.jumpIf(b.eq(seen.get(), expected), exit);
  });
  return seen.get();
}
