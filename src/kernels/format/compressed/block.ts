// What a decoder is given. A block's header is read as scalars, and its texels are lanes.
import type { Builder, Operand } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Type } from '../../../ir/types.ts';
import type { FormatInfo } from '../info.ts';

export interface Block<Table extends string = never> {
  readonly info: FormatInfo;
  readonly address: Node;
  /** At most 24 bits, counting from the first byte's lowest. */
  bits(position: Operand, count: Operand): Node;
  lookUp(table: Table, index: Node): Node;
  /** Writes the block. `decode` gives the words of the decoded texels at vectors `x` and `y`. */
  write(decode: (x: Node, y: Node) => readonly Node[]): void;
}

export interface Decoder<Table extends string = never> {
  /** Its constant data, as 32-bit integers. */
  tables(): Record<Table, readonly number[]>;
  decode(b: Builder, block: Block<Table>): void;
}

export function readBits(b: Builder, address: Node, position: Operand, count: Operand): Node {
  const at = typeof position === 'number' ? b.i32(position) : position;
  const word = b.gather(Type.I32, address, b.shrU(at, 3));
  return field(b, word, b.and(at, 7), count);
}

export function field(b: Builder, word: Node, shift: Operand, count: Operand): Node {
  return b.and(b.shrU(word, shift), b.sub(b.shl(1, count), 1));
}

export function signExtend(b: Builder, value: Node, bits: Operand): Node {
  const spare = b.sub(32, bits);
  return b.shrS(b.shl(value, spare), spare);
}

/** Widens a value of four bits or more to eight, by repeating its top bits. */
export function widenToByte(b: Builder, value: Node, bits: Operand): Node {
  const raised = b.shl(value, b.sub(8, bits));
  return b.or(raised, b.shrU(raised, bits));
}

/** `weight` is the second value's share of 64. */
export function blend(b: Builder, first: Node, second: Node, weight: Node): Node {
  return b.add(first, b.shrS(b.mulAdd(b.sub(second, first), weight, 32), 6));
}

/** Joins fields of `bits` bits each, the first lowest. */
export function pack(b: Builder, bits: number, fields: readonly Node[]): Node {
  return fields.reduce((word, value, index) => b.or(word, b.shl(value, bits * index)));
}

/** A vector that repeats `values`. */
export function repeating(b: Builder, type: Type, values: readonly number[]): Node {
  return b.lanes(type, (lane) => values[lane % values.length]);
}
