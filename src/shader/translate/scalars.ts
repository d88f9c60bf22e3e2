import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Rounding } from '../../ir/ops.ts';
import { isWide, Type } from '../../ir/types.ts';
import type { SpirvType } from './types.ts';

/** Brings a result that was computed in 32 bits back to the values that a narrow type can have. */
export function narrow(b: Builder, { kind, width }: SpirvType, node: Node): Node {
  if (width >= 32) return node;
  return kind === 'float' ? roundToHalf(b, node) : b.and(node, 2 ** width - 1);
}

export function roundToHalf(b: Builder, node: Node, rounding = Rounding.Nearest): Node {
  return b.halfToFloat(b.floatToHalf(node, rounding));
}

export function signExtend(b: Builder, width: number, node: Node): Node {
  return width >= 32 ? node : b.shrS(b.shl(node, 32 - width), 32 - width);
}

/** A scalar's bits, as an integer that is held zero-extended. */
export function toBits(b: Builder, { kind, width }: SpirvType, node: Node): Node {
  if (kind === 'bool') return b.select(node, 1, 0);
  return kind === 'float' && width === 16 ? b.floatToHalf(node) : b.asInt(node);
}

export function fromBits(b: Builder, type: SpirvType, bits: Node): Node {
  if (type.kind === 'bool') return b.ne(bits, 0);
  if (type.kind === 'float' && type.width === 16) return b.halfToFloat(bits);
  return b.bitcast(bits, type.leaves[0]);
}

/** The low and the high word of a 64-bit value, or a narrower one alone. */
export function splitWords(b: Builder, node: Node): Node[] {
  if (!isWide(node.type)) return [node];
  return [b.toInt(b.asInt(node)), b.highWord(b.asInt(node))];
}

/** The smallest or largest value of an integer type, sign-extended if it is signed. */
export function extreme(b: Builder, width: number, signed: boolean, largest: boolean): Node {
  if (width === 64) {
    if (!signed) return b.i64(largest ? -1 : 0);
    return largest ? b.words(Type.I64, -1, 0x7fffffff) : b.words(Type.I64, 0, 0x80000000);
  }
  if (!signed) return b.i32(largest ? 2 ** width - 1 : 0);
  return b.i32(largest ? 2 ** (width - 1) - 1 : -(2 ** (width - 1)));
}
