import { constantValue, type Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { LANES, scalarOf, Type } from '../types.ts';

const SEARCH_DEPTH = 4;

/** All ones from the highest set bit down. */
function smear(bits: number): number {
  return bits === 0 ? 0 : -1 >>> Math.clz32(bits);
}

/** The bits that may be set in some lane of a 32-bit integer. */
export function possibleBits(node: Node, depth = SEARCH_DEPTH): number {
  if (node.op === Op.Const) return node.imm;
  if (depth === 0 || scalarOf(node.type) !== Type.I32) return -1;
  const a = node.args[0];
  const b = node.args[1];
  switch (node.op) {
    case Op.Lanes:
      return (node.data as number[]).reduce((all, bits) => all | bits);
    case Op.Splat:
    case Op.Extract:
      return possibleBits(a, depth);
    case Op.And:
      return possibleBits(a, depth - 1) & possibleBits(b, depth - 1);
    case Op.Or:
    case Op.Xor:
      return possibleBits(a, depth - 1) | possibleBits(b, depth - 1);
    case Op.Select:
      return possibleBits(b, depth - 1) | possibleBits(node.args[2], depth - 1);
    case Op.MinU:
      return smear(possibleBits(a, depth - 1)) & smear(possibleBits(b, depth - 1));
    case Op.Add: {
      const largest = (possibleBits(a, depth - 1) >>> 0) + (possibleBits(b, depth - 1) >>> 0);
      return largest < 2 ** 31 ? smear(largest) : -1;
    }
    case Op.Shl:
    case Op.ShrU: {
      const count = constantValue(b);
      if (count === undefined) return -1;
      const bits = possibleBits(a, depth - 1);
      return node.op === Op.Shl ? bits << count : (bits >>> count) | 0;
    }
    case Op.Load:
    case Op.Gather:
      if (node.aux & Access.Byte) return 0xff;
      return node.aux & Access.Short ? 0xffff : -1;
    case Op.FloatToHalf:
      return 0xffff;
    case Op.MaskBits:
      return (1 << LANES) - 1;
    case Op.PopCount:
    case Op.LeadingZeros:
    case Op.TrailingZeros:
      return 63;
    default:
      return -1;
  }
}
