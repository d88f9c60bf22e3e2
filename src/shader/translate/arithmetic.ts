import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Rounding } from '../../ir/ops.ts';
import { Spv } from '../spirv/opcodes.ts';
import { each, eachExact, eachSigned, type Handlers, type Operation } from './operation.ts';

/** Whether a sum or product takes part in fusing. Half floats round after every step. */
function fuses(op: Operation): boolean {
  return op.type.scalar.width >= 32 && op.contracts;
}

function multiply(op: Operation): Node[] {
  const products = op.map((b, x, y) => b.mul(x, y));
  if (!fuses(op)) return op.narrow(products);
  for (const product of products) {
    if (product.args.length === 2) op.context.fusable.add(product);
  }
  return products;
}

/** Fuses by the form of the expression alone, so that equal expressions give equal results. */
function addOrSubtract(op: Operation, subtracts: boolean): Node[] {
  const { fusable } = op.context;
  const fusing = fuses(op);
  const sums = op.map((b, x, y) => {
    const signed = (node: Node): Node => (subtracts ? b.neg(node) : node);
    if (fusing && fusable.has(y)) return b.fma(signed(y.args[0]), y.args[1], x);
    if (fusing && fusable.has(x)) return b.fma(x.args[0], x.args[1], signed(y));
    return subtracts ? b.sub(x, y) : b.add(x, y);
  });
  return op.narrow(sums);
}

function floatRemainder(b: Builder, x: Node, y: Node, rounding: Rounding): Node {
  return b.sub(x, b.mul(y, b.round(b.div(x, y), rounding)));
}

function signedModulo(b: Builder, x: Node, y: Node): Node {
  const remainder = b.rem(x, y);
  const differs = b.and(b.ne(remainder, 0), b.lt(b.xor(remainder, y), 0));
  return b.select(differs, b.add(remainder, y), remainder);
}

export function isNan(b: Builder, x: Node): Node {
  return b.ne(x, x);
}

function differsOrdered(b: Builder, x: Node, y: Node): Node {
  return b.or(b.lt(x, y), b.gt(x, y));
}

/** Folds the components of the one operand. */
function across(combine: (b: Builder, x: Node, y: Node) => Node): (op: Operation) => Node[] {
  return (op) => [op.nodes(0).reduce((x, y) => combine(op.b, x, y))];
}

export const arithmeticHandlers: Handlers = {
  [Spv.SNegate]: each((b, x) => b.neg(x)),
  [Spv.IAdd]: each((b, x, y) => b.add(x, y)),
  [Spv.ISub]: each((b, x, y) => b.sub(x, y)),
  [Spv.IMul]: each((b, x, y) => b.mul(x, y)),
  [Spv.UDiv]: each((b, x, y) => b.divU(x, y)),
  [Spv.UMod]: each((b, x, y) => b.remU(x, y)),
  [Spv.SDiv]: eachSigned((b, x, y) => b.div(x, y)),
  [Spv.SRem]: eachSigned((b, x, y) => b.rem(x, y)),
  [Spv.SMod]: eachSigned(signedModulo),

  [Spv.FNegate]: eachExact((b, x) => b.neg(x)),
  [Spv.FAdd]: (op) => addOrSubtract(op, false),
  [Spv.FSub]: (op) => addOrSubtract(op, true),
  [Spv.FMul]: multiply,
  [Spv.VectorTimesScalar]: multiply,
  [Spv.MatrixTimesScalar]: multiply,
  [Spv.FDiv]: each((b, x, y) => b.div(x, y)),
  [Spv.FRem]: each((b, x, y) => floatRemainder(b, x, y, Rounding.TowardZero)),
  [Spv.FMod]: each((b, x, y) => floatRemainder(b, x, y, Rounding.Down)),
  [Spv.IsNan]: eachExact(isNan),
  [Spv.IsInf]: eachExact((b, x) => b.eq(b.abs(x), Infinity)),

  [Spv.Any]: across((b, x, y) => b.or(x, y)),
  [Spv.All]: across((b, x, y) => b.and(x, y)),
  [Spv.LogicalEqual]: eachExact((b, x, y) => b.not(b.xor(x, y))),
  [Spv.LogicalNotEqual]: eachExact((b, x, y) => b.xor(x, y)),
  [Spv.LogicalOr]: eachExact((b, x, y) => b.or(x, y)),
  [Spv.LogicalAnd]: eachExact((b, x, y) => b.and(x, y)),
  [Spv.LogicalNot]: eachExact((b, x) => b.not(x)),

  [Spv.IEqual]: eachExact((b, x, y) => b.eq(x, y)),
  [Spv.INotEqual]: eachExact((b, x, y) => b.ne(x, y)),
  [Spv.UGreaterThan]: eachExact((b, x, y) => b.gtU(x, y)),
  [Spv.UGreaterThanEqual]: eachExact((b, x, y) => b.geU(x, y)),
  [Spv.ULessThan]: eachExact((b, x, y) => b.ltU(x, y)),
  [Spv.ULessThanEqual]: eachExact((b, x, y) => b.leU(x, y)),
  [Spv.SGreaterThan]: eachSigned((b, x, y) => b.gt(x, y)),
  [Spv.SGreaterThanEqual]: eachSigned((b, x, y) => b.ge(x, y)),
  [Spv.SLessThan]: eachSigned((b, x, y) => b.lt(x, y)),
  [Spv.SLessThanEqual]: eachSigned((b, x, y) => b.le(x, y)),

  [Spv.FOrdEqual]: eachExact((b, x, y) => b.eq(x, y)),
  [Spv.FOrdNotEqual]: eachExact(differsOrdered),
  [Spv.FOrdLessThan]: eachExact((b, x, y) => b.lt(x, y)),
  [Spv.FOrdGreaterThan]: eachExact((b, x, y) => b.gt(x, y)),
  [Spv.FOrdLessThanEqual]: eachExact((b, x, y) => b.le(x, y)),
  [Spv.FOrdGreaterThanEqual]: eachExact((b, x, y) => b.ge(x, y)),
  [Spv.FUnordEqual]: eachExact((b, x, y) => b.not(differsOrdered(b, x, y))),
  [Spv.FUnordNotEqual]: eachExact((b, x, y) => b.ne(x, y)),
  [Spv.FUnordLessThan]: eachExact((b, x, y) => b.not(b.ge(x, y))),
  [Spv.FUnordGreaterThan]: eachExact((b, x, y) => b.not(b.le(x, y))),
  [Spv.FUnordLessThanEqual]: eachExact((b, x, y) => b.not(b.gt(x, y))),
  [Spv.FUnordGreaterThanEqual]: eachExact((b, x, y) => b.not(b.lt(x, y))),
};
