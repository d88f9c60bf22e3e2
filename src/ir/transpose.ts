import type { Builder } from './builder.ts';
import type { Node } from './node.ts';
import { LANES, type Type } from './types.ts';

const HALF = LANES / 2;

/** Transposes the 4×4 matrices in the low and in the high halves of four vectors. */
export function transposeHalves(b: Builder, [r0, r1, r2, r3]: readonly Node[]): Node[] {
  const pick = (first: Node, second: Node, pattern: number[]): Node =>
    b.shuffle(first, second, (lane) => pattern[lane % HALF] + (lane & HALF));
  const low01 = pick(r0, r1, [0, LANES, 1, LANES + 1]);
  const low23 = pick(r2, r3, [0, LANES, 1, LANES + 1]);
  const high01 = pick(r0, r1, [2, LANES + 2, 3, LANES + 3]);
  const high23 = pick(r2, r3, [2, LANES + 2, 3, LANES + 3]);
  return [
    pick(low01, low23, [0, 1, LANES, LANES + 1]),
    pick(low01, low23, [2, 3, LANES + 2, LANES + 3]),
    pick(high01, high23, [0, 1, LANES, LANES + 1]),
    pick(high01, high23, [2, 3, LANES + 2, LANES + 3]),
  ];
}

/** Reads four adjacent 32-bit words at each lane's address, as four vectors. Beats four gathers. */
export function loadRecords(
  b: Builder,
  element: Type,
  addresses: readonly Node[],
  offset = 0,
): Node[] {
  const rows = addresses
    .slice(0, HALF)
    .map((address, lane) => b.loadHalves(element, address, addresses[lane + HALF], offset));
  return transposeHalves(b, rows);
}

/** The inverse of `loadRecords`. */
export function storeRecords(
  b: Builder,
  addresses: readonly Node[],
  offset: number,
  words: readonly Node[],
): void {
  transposeHalves(b, words).forEach((row, lane) => {
    b.storeHalves(addresses[lane], addresses[lane + HALF], offset, row);
  });
}

/** `base + indices[lane] * stride` for each lane, with unsigned indices. */
export function laneAddresses(b: Builder, base: Node, indices: Node, stride = 1): Node[] {
  return Array.from({ length: LANES }, (_, lane) =>
    b.address(base, b.extract(indices, lane), stride),
  );
}
