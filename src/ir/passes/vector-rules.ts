import { constantValue, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { LANES, Type } from '../types.ts';
import { constantLane, isConstant, scalarConstant, vectorConstant } from './fold.ts';
import type { Rule, Rules } from './rules.ts';

const ALL_LANES = (1 << LANES) - 1;

function constantMaskBits(mask: Node): number {
  let bits = 0;
  for (let lane = 0; lane < LANES; lane++) {
    const value = constantLane(mask, lane);
    if (mask.type === Type.Mask ? value : value < 0) bits |= 1 << lane;
  }
  return bits;
}

const reduction: Rule = (b, node, mask) => {
  if (mask.op === Op.Splat) return mask.args[0];
  const isAny = node.op === Op.Any;
  if (mask.op === Op.Not) return b.not(isAny ? b.all(mask.args[0]) : b.any(mask.args[0]));
  if (mask.op !== Op.Lanes && mask.op !== Op.BitsToMask) return undefined;
  const bits = b.maskBits(mask);
  return isAny ? b.ne(bits, 0) : b.eq(bits, ALL_LANES);
};

/** The rules of operations that move data between lanes. */
export const vectorRules: Rules = {
  [Op.Extract](b, node, vector, lane) {
    if (vector.op === Op.Splat) return vector.args[0];
    if (vector.op === Op.Insert && vector.args[1] === lane) return vector.args[2];
    if (lane.op !== Op.Const) return undefined;
    const index = lane.imm & (LANES - 1);
    if (vector.op === Op.Lanes) return scalarConstant(b, node.type, constantLane(vector, index));
    if (vector.op !== Op.Shuffle) return undefined;
    const source = (vector.data as number[])[index];
    return b.extract(vector.args[source < LANES ? 0 : 1], source % LANES);
  },
  [Op.Shuffle](b, node, x, y) {
    const pattern = node.data as number[];
    if (isConstant(x) && isConstant(y)) {
      const lanes = pattern.map((source) => constantLane(source < LANES ? x : y, source % LANES));
      return vectorConstant(b, node.type, lanes as number[]);
    }
    const usesFirst = pattern.some((source) => source < LANES);
    const usesSecond = pattern.some((source) => source >= LANES);
    if (x === y ? usesSecond : !usesFirst || !usesSecond) {
      return b.swizzle(usesFirst ? x : y, (lane) => pattern[lane] % LANES);
    }
    if (x !== y) return undefined;
    if (x.op === Op.Splat || pattern.every((source, lane) => source === lane)) return x;
    if (x.op !== Op.Shuffle || x.args[0] !== x.args[1]) return undefined;
    return b.swizzle(x.args[0], (lane) => (x.data as number[])[pattern[lane]]);
  },
  [Op.Permute](b, _node, vector, lanes) {
    if (vector.op === Op.Splat) return vector;
    if (!isConstant(lanes)) return undefined;
    return b.swizzle(vector, (lane) => Number(constantLane(lanes, lane)) & (LANES - 1));
  },
  [Op.MaskBits](b, _node, mask) {
    if (isConstant(mask)) return b.i32(constantMaskBits(mask));
    return mask.op === Op.BitsToMask ? b.and(mask.args[0], ALL_LANES) : undefined;
  },
  [Op.BitsToMask](b, _node, bits) {
    if (bits.op === Op.MaskBits && bits.args[0].type === Type.Mask) return bits.args[0];
    const known = constantValue(bits);
    if (known === undefined) return undefined;
    const lanes = Array.from({ length: LANES }, (_, lane) => (known >> lane) & 1);
    return vectorConstant(b, Type.Mask, lanes);
  },
  [Op.Any]: reduction,
  [Op.All]: reduction,
};
