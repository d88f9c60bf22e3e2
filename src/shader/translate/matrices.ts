import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { ShaderError } from '../error.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { Handlers, Operation } from './operation.ts';

type Vector = readonly Node[];

export function dot(op: Operation, xs: Vector, ys: Vector): Node {
  const { b, contracts } = op;
  let sum = b.mul(xs[0], ys[0]);
  for (let i = 1; i < xs.length; i++) {
    sum = contracts ? b.fma(xs[i], ys[i], sum) : b.add(sum, b.mul(xs[i], ys[i]));
  }
  return sum;
}

export function columnsOf(op: Operation, operand: number): Vector[] {
  const { type, nodes } = op.value(operand);
  if (type.kind !== 'matrix') throw new ShaderError('an operand is not a matrix');
  const rows = type.element.length;
  return Array.from({ length: type.length }, (_, i) => nodes.slice(i * rows, (i + 1) * rows));
}

function rowsOf(op: Operation, operand: number): Vector[] {
  const columns = columnsOf(op, operand);
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

function without<T>(items: readonly T[], index: number): T[] {
  return items.filter((_, i) => i !== index);
}

function minor(b: Builder, columns: readonly Vector[], column: number, row: number): Node {
  const rest = without(columns, column).map((entries) => without(entries, row));
  return determinant(b, rest);
}

/** By cofactors of the first column. Equal minors are merged later, with all equal values. */
export function determinant(b: Builder, columns: readonly Vector[]): Node {
  if (columns.length === 1) return columns[0][0];
  return columns[0]
    .map((entry, row) => b.mul(entry, minor(b, columns, 0, row)))
    .reduce((sum, term, row) => (row % 2 ? b.sub(sum, term) : b.add(sum, term)));
}

export function inverse(b: Builder, columns: readonly Vector[]): Node[] {
  const scale = b.div(1, determinant(b, columns));
  return columns.flatMap((entries, column) =>
    entries.map((_, row) =>
      b.mul(minor(b, columns, row, column), (row + column) % 2 ? b.neg(scale) : scale),
    ),
  );
}

function products(op: Operation, rows: readonly Vector[], columns: readonly Vector[]): Node[] {
  return op.narrow(columns.flatMap((column) => rows.map((row) => dot(op, row, column))));
}

export const matrixHandlers: Handlers = {
  [Spv.Transpose]: (op) => rowsOf(op, 0).flat(),
  [Spv.Dot]: (op) => products(op, [op.nodes(0)], [op.nodes(1)]),
  [Spv.VectorTimesMatrix]: (op) => products(op, [op.nodes(0)], columnsOf(op, 1)),
  [Spv.MatrixTimesVector]: (op) => products(op, rowsOf(op, 0), [op.nodes(1)]),
  [Spv.MatrixTimesMatrix]: (op) => products(op, rowsOf(op, 0), columnsOf(op, 1)),
  [Spv.OuterProduct]: (op) =>
    op.narrow(op.nodes(1).flatMap((y) => op.nodes(0).map((x) => op.b.mul(x, y)))),
};
