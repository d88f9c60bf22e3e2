// Moves texels between memory and vectors of 32-bit words.
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { laneAddresses, loadRecords, storeRecords } from '../../ir/transpose.ts';
import { isVector, LANES, Type } from '../../ir/types.ts';

const HALF = LANES / 2;

/** Texels that are found by an unsigned 32-bit index. */
export interface TexelArray {
  readonly base: Node;
  readonly bytes: number;
  /** Whether byte offsets may pass 2 GiB. */
  readonly large: boolean;
  /** Whether it is safe to read a little past any texel. */
  readonly padded: boolean;
  readonly access: Access;
}

/** A part of a texel that one memory access can move. */
interface Piece {
  readonly offset: number;
  readonly access: Access;
}

function piecesOf(bytes: number): Piece[] {
  const pieces: Piece[] = [];
  let offset = 0;
  for (; offset + 4 <= bytes; offset += 4) pieces.push({ offset, access: Access.Plain });
  if (bytes & 2) pieces.push({ offset, access: Access.Short });
  if (bytes & 1) pieces.push({ offset: bytes - 1, access: Access.Byte });
  return pieces;
}

function pieceOf(b: Builder, words: readonly Node[], { offset }: Piece): Node {
  const word = words[offset >> 2];
  return offset & 3 ? b.shrU(word, 8 * (offset & 3)) : word;
}

export function isPowerOfTwo(value: number): boolean {
  return (value & (value - 1)) === 0;
}

function byteOffsets(b: Builder, { bytes, large }: TexelArray, index: Node): Node {
  const wide = large ? b.convertU(index, Type.I64) : index;
  if (bytes === 1) return wide;
  return isPowerOfTwo(bytes) ? b.shl(wide, Math.log2(bytes)) : b.mul(wide, bytes);
}

/** The words of `bytes` bytes from each lane's texel on. In a padded array, spare bits are junk. */
export function gatherTexels(
  b: Builder,
  array: TexelArray,
  index: Node,
  bytes = array.bytes,
): Node[] {
  const { base, access } = array;
  if (isVector(index.type) && (bytes === 16 || (bytes > 4 && array.padded))) {
    const words = loadRecords(b, Type.I32, laneAddresses(b, base, index, array.bytes));
    return words.slice(0, Math.ceil(bytes / 4));
  }
  const offsets = byteOffsets(b, array, index);
  if (bytes === 8) {
    const both = b.gather(Type.I64, base, offsets, 0, access);
    return [b.toInt(both), b.highWord(both)];
  }
  const words: Node[] = [];
  for (const piece of piecesOf(array.padded ? Math.ceil(bytes / 4) * 4 : bytes)) {
    const value = b.gather(Type.I32, base, offsets, piece.offset, access | piece.access);
    const at = piece.offset >> 2;
    words[at] = words[at] ? b.or(words[at], b.shl(value, 8 * (piece.offset & 3))) : value;
  }
  return words;
}

/** Parts the words of two adjacent texels of 1, 2, 4 or 8 bytes. Spare bits are junk. */
export function splitPairs(b: Builder, bytes: number, words: readonly Node[]): Node[][] {
  if (bytes < 4) return [[words[0]], [b.shrU(words[0], 8 * bytes)]];
  return [words.slice(0, words.length / 2), words.slice(words.length / 2)];
}

export function scatterTexels(
  b: Builder,
  array: TexelArray,
  index: Node,
  words: readonly Node[],
  mask: Node,
): void {
  const offsets = byteOffsets(b, array, index);
  for (const piece of piecesOf(array.bytes)) {
    b.scatter(array.base, offsets, piece.offset, pieceOf(b, words, piece), mask, piece.access);
  }
}

/** Writes one texel from scalar words. */
export function storeTexel(b: Builder, address: Node, bytes: number, words: readonly Node[]): void {
  for (const piece of piecesOf(bytes)) {
    b.store(address, piece.offset, pieceOf(b, words, piece), piece.access);
  }
}

function runArray(base: Node, bytes: number): TexelArray {
  return { base, bytes, large: false, padded: false, access: Access.Plain };
}

function runAddresses(b: Builder, address: Node): Node[] {
  return Array.from({ length: LANES }, (_, lane) => b.address(address, 16 * lane));
}

/** The words of LANES adjacent texels. */
export function loadRun(b: Builder, address: Node, bytes: number): Node[] {
  if (!isPowerOfTwo(bytes)) return gatherTexels(b, runArray(address, bytes), b.laneIndex());
  if (bytes === 16) return loadRecords(b, Type.I32, runAddresses(b, address));
  if (bytes < 8) return [b.load(Type.VI32, address, 0, piecesOf(bytes)[0].access)];
  const upper = b.address(address, 8 * HALF);
  const [first, second] = [0, 16].map((offset) => b.loadHalves(Type.I32, address, upper, offset));
  return [0, 1].map((word) =>
    b.shuffle(
      first,
      second,
      (lane) => (lane & HALF) + (lane & 2 ? LANES : 0) + 2 * (lane & 1) + word,
    ),
  );
}

/** The inverse of `loadRun`. */
export function storeRun(b: Builder, address: Node, bytes: number, texel: readonly Node[]): void {
  const words = texel.map((word) => b.splat(word));
  if (!isPowerOfTwo(bytes)) {
    scatterTexels(b, runArray(address, bytes), b.laneIndex(), words, b.bool(true));
  } else if (bytes === 16) {
    storeRecords(b, runAddresses(b, address), 0, words);
  } else if (bytes === 8) {
    for (const pair of [0, 1]) {
      const source = (lane: number): number =>
        (lane & HALF) + 2 * pair + ((lane >> 1) & 1) + (lane & 1) * LANES;
      const texels = b.shuffle(words[0], words[1], source);
      b.storeHalves(address, b.address(address, 8 * HALF), 16 * pair, texels);
    }
  } else {
    b.store(address, 0, words[0], piecesOf(bytes)[0].access);
  }
}

/** Whether offsets into this many bytes overflow a signed 32-bit integer. */
export function isLarge(bytes: number): boolean {
  return bytes > 2 ** 31;
}
