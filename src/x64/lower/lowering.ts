import { constantValue, type Node } from '../../ir/node.ts';
import { Atomic, Op } from '../../ir/ops.ts';
import { isUniformConstant } from '../../ir/passes/fold.ts';
import type { Expansion } from '../../ir/passes/simplify.ts';
import { isComparison, narrowBytes } from '../../ir/traits.ts';
import { isFloat, isVector, isWide, Type } from '../../ir/types.ts';
import * as arithmetic from './arithmetic.ts';
import { expandDivision, expandWideDivision } from './division.ts';
import * as memory from './memory.ts';

function lowerDivision({ op, type, args }: Node): Expansion | undefined {
  if (type === Type.VI64) {
    const divisor = op === Op.DivU || op === Op.RemU ? constantValue(args[1]) : undefined;
    return divisor && divisor !== 1 ? expandWideDivision : arithmetic.scalarize;
  }
  const isCheaper = type === Type.I32 && isUniformConstant(args[1]);
  return type === Type.VI32 || isCheaper ? expandDivision : undefined;
}

function lacksConversion({ op, type, args }: Node): boolean {
  const from = args[0].type;
  if (op === Op.ConvertU) return from !== Type.I32 || type !== Type.I64;
  return type === Type.VI64 || (from === Type.VI64 && isFloat(type));
}

function lacksMaskedAccess(type: Type, node: Node): boolean {
  return isWide(type) || narrowBytes(node.aux) !== 0;
}

/** Whether a Select of floats has all its operands in general registers anyway. */
function choosesAmongWords({ args }: Node): boolean {
  const isWord = ({ op }: Node): boolean => op === Op.Const || op === Op.Bitcast;
  const comparesFloats = isComparison(args[0].op) && isFloat(args[0].args[0].type);
  return !comparesFloats && isWord(args[1]) && isWord(args[2]);
}

function when(condition: boolean, expansion: Expansion): Expansion | undefined {
  return condition ? expansion : undefined;
}

/** Says how to build, from simpler nodes, those that AVX2 has no instructions for. */
export function lowerForAvx2(node: Node): Expansion | undefined {
  const { type, args } = node;
  switch (node.op) {
    case Op.Div:
    case Op.DivU:
    case Op.Rem:
    case Op.RemU:
      return lowerDivision(node);
    case Op.MulHigh:
    case Op.MulHighU:
      return when(!isVector(type), arithmetic.expandScalarMulHigh);
    case Op.Abs:
    case Op.Min:
    case Op.Max:
    case Op.MinU:
    case Op.MaxU:
      return when(!isFloat(type) && type !== Type.VI32, arithmetic.expandExtreme);
    case Op.ShrS:
      return when(type === Type.VI64, arithmetic.expandWideShrS);
    case Op.PopCount:
      return when(isVector(type), arithmetic.expandPopCount);
    case Op.LeadingZeros:
      return when(isVector(type), arithmetic.expandLeadingZeros);
    case Op.TrailingZeros:
      return when(isVector(type), arithmetic.expandTrailingZeros);
    case Op.Ne:
    case Op.Le:
    case Op.LtU:
    case Op.LeU:
      return when(isVector(type) && !isFloat(args[0].type), arithmetic.expandComparison);
    case Op.Select:
      return when(type === Type.F32 && choosesAmongWords(node), arithmetic.selectAsWords);
    case Op.Convert:
    case Op.ConvertU:
      return when(lacksConversion(node), arithmetic.expandConversion);
    case Op.Extract:
      return when(isWide(type) && args[1].op !== Op.Const, arithmetic.expandWideExtract);
    case Op.Insert:
      return arithmetic.expandInsert;
    case Op.Load:
      return when(args.length > 1 && lacksMaskedAccess(type, node), memory.loadAsGather);
    case Op.Store:
      return when(args.length > 2 && lacksMaskedAccess(args[1].type, node), memory.storeAsScatter);
    case Op.Gather:
      return when(narrowBytes(node.aux) !== 0, memory.expandNarrowGather);
    case Op.Scatter:
      return memory.expandScatter;
    case Op.Atomic:
      return when(node.imm !== Atomic.Add && node.imm !== Atomic.Exchange, memory.expandAtomic);
    default:
      return undefined;
  }
}
