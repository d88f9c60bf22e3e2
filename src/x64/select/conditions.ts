import type { Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { isComparison } from '../../ir/traits.ts';
import { isFloat } from '../../ir/types.ts';
import { General } from '../general-forms.ts';
import { Address, type Value } from '../machine.ts';
import { Condition } from '../registers.ts';
import { Vector } from '../vector-forms.ts';
import { immediateOf, type Part, type Selection, sized } from './selection.ts';

/** For each comparison: its condition, that with the operands swapped, and its vcmpps predicate. */
const comparisons: Partial<Record<Op, readonly [Condition, Condition, number]>> = {
  [Op.Eq]: [Condition.Equal, Condition.Equal, 0],
  [Op.Ne]: [Condition.NotEqual, Condition.NotEqual, 4],
  [Op.Lt]: [Condition.Less, Condition.Greater, 1],
  [Op.Le]: [Condition.LessOrEqual, Condition.GreaterOrEqual, 2],
  [Op.LtU]: [Condition.Below, Condition.Above, -1],
  [Op.LeU]: [Condition.BelowOrEqual, Condition.AboveOrEqual, -1],
};

/** The predicates of `b > a` and `b >= a` are this minus those of `a < b` and `a <= b`. */
const SWAPPED_PREDICATE = 15;

export function compareFloats(s: Selection, { op, args }: Node, part: Part): Value {
  const a = args[0];
  const b = args[1];
  const form = sized(Vector.compareFloat, a.type);
  const predicate = comparisons[op]![2];
  const isConstant = (a.op === Op.Splat ? a.args[0] : a).op === Op.Const;
  if (op >= Op.Lt && isConstant) return s.binary(form, b, a, part, SWAPPED_PREDICATE - predicate);
  return s.binary(form, a, b, part, predicate);
}

function testForZero(s: Selection, node: Node): void {
  if (node.op === Op.And && node.mark === 1 && s.isNear(node)) {
    const [a, b] = node.args;
    const bits = immediateOf(b);
    if (bits === undefined) s.binary(sized(General.test, node.type), a, b);
    else s.add(sized(General.testImmediate, node.type), null, s.source(a), bits);
    return;
  }
  const source = s.source(node);
  if (source instanceof Address) s.add(sized(General.compareImmediate, node.type), null, source, 0);
  else s.add(sized(General.test, node.type), source, source);
}

function compareIntegers(s: Selection, { op, args }: Node): Condition {
  const swaps = args[0].op === Op.Const;
  const a = args[swaps ? 1 : 0];
  const b = args[swaps ? 0 : 1];
  const constant = immediateOf(b);
  if (constant === 0) testForZero(s, a);
  else if (constant === undefined) s.binary(sized(General.compare, a.type), a, b);
  else s.add(sized(General.compareImmediate, a.type), null, s.source(a), constant);
  return comparisons[op]![swaps ? 1 : 0];
}

function testAny(s: Selection, mask: Node): Condition {
  const isFused = mask.mark === 1 && s.isNear(mask);
  if (isFused && mask.op === Op.And) {
    s.binary(Vector.testSigns, mask.args[0], mask.args[1]);
  } else if (isFused && mask.op === Op.AndNot) {
    s.binary(Vector.testSigns, mask.args[1], mask.args[0]);
    return Condition.AboveOrEqual;
  } else {
    s.add(Vector.testSigns, s.use(mask), s.use(mask));
  }
  return Condition.NotEqual;
}

/** Sets the flags from a comparison, an Any or an All, and gives the condition that means true. */
export function computeFlags(s: Selection, node: Node): Condition {
  const [a, b] = node.args;
  if (node.op === Op.Any) return testAny(s, a);
  if (node.op === Op.All) {
    s.add(Vector.testSigns, s.use(a), s.splatConstant(-1));
    return Condition.Below;
  }
  if (!isFloat(a.type)) return compareIntegers(s, node);
  if (node.op === Op.Lt || node.op === Op.Le) {
    s.binary(sized(Vector.compareLane, a.type), b, a);
    return node.op === Op.Lt ? Condition.Above : Condition.AboveOrEqual;
  }
  const mask = compareFloats(s, node, 0);
  s.add(Vector.testSigns, mask, mask);
  return Condition.NotEqual;
}

/** Sets the flags from any Bool. A comparison is done again here, rather than kept in a register. */
export function testCondition(s: Selection, node: Node): Condition {
  if (node.op === Op.Not) return testCondition(s, node.args[0]) ^ 1;
  const isReduction = node.op === Op.Any || node.op === Op.All;
  if (isReduction || isComparison(node.op)) {
    const holdsVectors = isReduction || isFloat(node.args[0].type);
    if (!holdsVectors || s.isNear(node)) return computeFlags(s, node);
  }
  testForZero(s, node);
  return Condition.NotEqual;
}

/** A Bool in every lane. */
export function maskFromBool(s: Selection, node: Node): Value {
  if (isComparison(node.op) && isFloat(node.args[0].type)) return compareFloats(s, node, 0);
  const word = s.op(General.negate, s.use(node), null);
  return s.op(Vector.broadcast, null, s.op(Vector.fromGeneral, null, word));
}
