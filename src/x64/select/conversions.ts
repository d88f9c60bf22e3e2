import { constantValue, type Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { isFloat, isVector, isWide, Type } from '../../ir/types.ts';
import { General } from '../general-forms.ts';
import type { Value } from '../machine.ts';
import { Vector } from '../vector-forms.ts';
import { broadcastInteger, laneAddress } from './lanes.ts';
import { joinWords, lanesOfPart, mergeParts, pickWords } from './pairs.ts';
import { type Part, type Selection, sized } from './selection.ts';
import { packShorts } from './shuffles.ts';

const WORD_BITS = 32;

function convertScalar(s: Selection, to: Type, a: Node): Value {
  const broadcast = (value: Value): Value => s.op(sized(Vector.broadcast, to), null, value);
  if (isFloat(a.type)) {
    if (to === Type.F64) return s.op(Vector.floatToDouble, null, s.use(a));
    if (to === Type.F32) return broadcast(s.op(Vector.doubleToFloat, null, s.use(a)));
    const truncate = isWide(a.type) ? Vector.truncateDouble : Vector.truncateFloat;
    return s.op(sized(truncate, to), null, s.use(a));
  }
  if (to === Type.I32) return s.op(General.load, null, s.source(a));
  if (to === Type.I64) {
    const isLane = a.op === Op.Extract && a.mark === 1 && s.isNear(a);
    return s.op(General.signExtend, null, isLane ? laneAddress(s, a) : s.source(a));
  }
  if (a.type === Type.I32) return s.op(sized(Vector.intToFloat, to), null, broadcastInteger(s, a));
  return broadcast(s.op(sized(Vector.longToFloat, to), s.splatConstant(0), s.use(a)));
}

/** Lowering leaves no conversion to VI64, nor one from it to a float. */
function convertVector(s: Selection, to: Type, a: Node, part: Part): Value {
  if (a.type === Type.VI64) return pickWords(s, s.use(a, 0), s.use(a, 1), false);
  if (a.type === Type.VF64) {
    const form = to === Type.VF32 ? Vector.doubleToFloat : Vector.floatToInt.wide;
    return mergeParts(s, s.op(form, null, s.use(a, 0)), s.op(form, null, s.use(a, 1)));
  }
  if (to !== Type.VF64)
    return s.op(isFloat(to) ? Vector.intToFloat : Vector.floatToInt, null, s.source(a));
  const form = isFloat(a.type) ? Vector.floatToDouble : Vector.intToFloat.wide;
  return s.op(form, null, lanesOfPart(s, s.use(a), part));
}

/** The operations from Bitcast to HighWord, but for those that need no instruction. */
/** The shuffle that packs them also does the mask or the shift that takes them from their words. */
function packHalfFloats(s: Selection, halves: Node): Value {
  if (!isVector(halves.type)) return packShorts(s, broadcastInteger(s, halves), 0);
  const [words, by] = halves.args;
  const isLow = halves.op === Op.And && constantValue(by) === 0xffff;
  const isHigh = halves.op === Op.ShrU && constantValue(by) === 16;
  if ((isLow || isHigh) && s.isNear(halves))
    return packShorts(s, s.register(words, 0), isHigh ? 2 : 0);
  return packShorts(s, s.use(halves), 0);
}

export function selectConversion(s: Selection, node: Node, part: Part): Value {
  const { type, args } = node;
  const a = args[0];
  const isScalar = !isVector(type);
  const finish = (vector: Value): Value =>
    isScalar ? s.op(sized(Vector.toGeneral, type), vector, null) : vector;
  switch (node.op) {
    case Op.Bitcast:
      return isFloat(type) ? broadcastInteger(s, a) : finish(s.use(a));
    case Op.RoundToInt:
      return finish(s.op(Vector.roundToInt, null, s.source(a)));
    case Op.HalfToFloat:
      return s.op(Vector.halfToFloat, null, packHalfFloats(s, a));
    case Op.FloatToHalf:
      return finish(
        s.op(Vector.widenShorts, null, s.op(Vector.floatToHalf, s.use(a), null, node.imm)),
      );
    case Op.Join: {
      const [low, high] = [s.use(a), s.use(args[1])];
      if (!isScalar) return joinWords(s, low, high, part);
      return s.op(General.or.wide, s.op(General.shlImmediate.wide, high, null, WORD_BITS), low);
    }
    case Op.HighWord:
      if (isScalar) return s.op(General.shrImmediate.wide, s.use(a), null, WORD_BITS);
      return pickWords(s, s.use(a, 0), s.use(a, 1), true);
    default:
      return isScalar ? convertScalar(s, type, a) : convertVector(s, type, a, part);
  }
}
