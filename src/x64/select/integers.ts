import type { Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import type { Form } from '../form.ts';
import { General } from '../general-forms.ts';
import { Address, type Value } from '../machine.ts';
import { matchAddress } from './addresses.ts';
import { computeFlags, testCondition } from './conditions.ts';
import { immediateOf, type Selection, sized } from './selection.ts';

function bitwise(s: Selection, { type, args }: Node, form: Form, withImmediate: Form): Value {
  const constant = immediateOf(args[1]);
  if (constant === undefined) return s.binary(sized(form, type), args[0], args[1]);
  return s.op(sized(withImmediate, type), s.use(args[0]), null, constant);
}

function and(s: Selection, node: Node): Value {
  const [a, b] = node.args;
  const constant = immediateOf(b);
  if (constant === 0xff) return s.op(General.loadByte, null, s.source(a));
  if (constant === 0xffff) return s.op(General.loadShort, null, s.source(a));
  if (b.op === Op.Add && b.args[0] === a && immediateOf(b.args[1]) === -1) {
    return s.op(sized(General.clearLowestBit, node.type), null, s.use(a));
  }
  return bitwise(s, node, General.and, General.andImmediate);
}

function multiply(s: Selection, { type, args }: Node): Value {
  const factor = immediateOf(args[1]);
  if (factor === undefined) return s.binary(sized(General.multiply, type), args[0], args[1]);
  if (factor !== 3 && factor !== 5 && factor !== 9) {
    return s.op(sized(General.multiplyImmediate, type), null, s.source(args[0]), factor);
  }
  const sum = new Address(s.use(args[0]), 0);
  sum.index = sum.base;
  sum.shift = 31 - Math.clz32(factor);
  return s.op(sized(General.lea, type), null, sum);
}

function shift(s: Selection, { type, args }: Node, form: Form, withImmediate: Form): Value {
  const count = immediateOf(args[1]);
  if (count === undefined) return s.binary(sized(form, type), args[1], args[0]);
  return s.op(sized(withImmediate, type), s.use(args[0]), null, count);
}

function divide(s: Selection, { type, args }: Node, form: Form): Value {
  return s.op(sized(form, type), s.use(args[0]), s.use(args[1]));
}

function select(s: Selection, { type, args }: Node): Value {
  const [test, whenTrue, whenFalse] = args;
  const isInverted = immediateOf(whenTrue) === 0 && immediateOf(whenFalse) === 1;
  if (isInverted || (immediateOf(whenTrue) === 1 && immediateOf(whenFalse) === 0)) {
    return s.op(General.setIf, null, null, testCondition(s, test) ^ Number(isInverted));
  }
  const [yes, no] = [s.use(whenTrue), s.use(whenFalse)];
  return s.op(sized(General.moveIf, type), no, yes, testCondition(s, test));
}

/** The lane-wise operations whose result is a scalar integer or a Bool, but for conversions. */
export function selectInteger(s: Selection, node: Node): Value {
  const { type, args } = node;
  const a = args[0];
  switch (node.op) {
    case Op.Add:
      if (s.isMovableLoad(args[1]) && args[1].mark === 1)
        return s.binary(sized(General.add, type), a, args[1]);
      return s.op(sized(General.lea, type), null, matchAddress(s, node, 0, true));
    case Op.Sub:
      return s.binary(sized(General.sub, type), a, args[1]);
    case Op.Mul:
      return multiply(s, node);
    case Op.Div:
      return divide(s, node, General.quotient);
    case Op.DivU:
      return divide(s, node, General.quotientUnsigned);
    case Op.Rem:
      return divide(s, node, General.remainder);
    case Op.RemU:
      return divide(s, node, General.remainderUnsigned);
    case Op.Neg:
      return s.op(sized(General.negate, type), s.use(a), null);
    case Op.And:
      return and(s, node);
    case Op.AndNot:
      return s.binary(sized(General.notAnd, type), args[1], a);
    case Op.Or:
      return bitwise(s, node, General.or, General.orImmediate);
    case Op.Xor:
      return bitwise(s, node, General.xor, General.xorImmediate);
    case Op.Not:
      if (type !== Type.Bool) return s.op(sized(General.not, type), s.use(a), null);
      return s.op(General.setIf, null, null, testCondition(s, node));
    case Op.Shl:
      return shift(s, node, General.shl, General.shlImmediate);
    case Op.ShrU:
      return shift(s, node, General.shr, General.shrImmediate);
    case Op.ShrS:
      return shift(s, node, General.sar, General.sarImmediate);
    case Op.PopCount:
      return s.op(General.popCount, null, s.source(a));
    case Op.LeadingZeros:
      return s.op(General.leadingZeros, null, s.source(a));
    case Op.TrailingZeros:
      return s.op(General.trailingZeros, null, s.source(a));
    case Op.Select:
      return select(s, node);
    default:
      return s.op(General.setIf, null, null, computeFlags(s, node));
  }
}
