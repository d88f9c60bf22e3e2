import type { Node } from '../../ir/node.ts';
import { Spv } from '../spirv/opcodes.ts';
import { each, type Handlers, type ScalarFunction } from './operation.ts';
import type { ScopedBuilder } from './scoped-builder.ts';

/** The bit of a lane's number that tells the two columns, or rows, of a quad apart. */
const COLUMN = 1;
const ROW = 2;

/** A coarse derivative is the same in the whole quad. */
function derivative(b: ScopedBuilder, x: Node, axis: number, coarse: boolean): Node {
  const origin = (lane: number): number => lane & ~(coarse ? COLUMN | ROW : axis);
  return b.sub(
    b.swizzleLanes(x, (lane) => origin(lane) | axis),
    b.swizzleLanes(x, origin),
  );
}

function width(coarse: boolean): ScalarFunction {
  return (b, x) =>
    b.add(b.abs(derivative(b, x, COLUMN, coarse)), b.abs(derivative(b, x, ROW, coarse)));
}

export const derivativeHandlers: Handlers = {
  [Spv.DPdx]: each((b, x) => derivative(b, x, COLUMN, false)),
  [Spv.DPdy]: each((b, x) => derivative(b, x, ROW, false)),
  [Spv.Fwidth]: each(width(false)),
  [Spv.DPdxFine]: each((b, x) => derivative(b, x, COLUMN, false)),
  [Spv.DPdyFine]: each((b, x) => derivative(b, x, ROW, false)),
  [Spv.FwidthFine]: each(width(false)),
  [Spv.DPdxCoarse]: each((b, x) => derivative(b, x, COLUMN, true)),
  [Spv.DPdyCoarse]: each((b, x) => derivative(b, x, ROW, true)),
  [Spv.FwidthCoarse]: each(width(true)),
};
