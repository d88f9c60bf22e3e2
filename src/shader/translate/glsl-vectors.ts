import type { Node } from '../../ir/node.ts';
import { Glsl } from '../spirv/glsl-opcodes.ts';
import { columnsOf, determinant, dot, inverse } from './matrices.ts';
import type { Handlers, Operation } from './operation.ts';

function length(op: Operation, xs: readonly Node[]): Node {
  return xs.length === 1 ? op.b.abs(xs[0]) : op.b.sqrt(dot(op, xs, xs));
}

function distance(op: Operation): Node[] {
  const ys = op.nodes(1);
  const difference = op.nodes(0).map((x, i) => op.b.sub(x, ys[i]));
  return op.narrow([length(op, difference)]);
}

function normalize(op: Operation): Node[] {
  const { b } = op;
  const xs = op.nodes(0);
  if (xs.length === 1) return op.narrow([b.div(xs[0], b.abs(xs[0]))]);
  const scale = b.div(1, length(op, xs));
  return op.narrow(xs.map((x) => b.mul(x, scale)));
}

/** Not fused, so that parallel vectors give exactly zero. */
function cross(op: Operation): Node[] {
  const { b } = op;
  const [xs, ys] = [op.nodes(0), op.nodes(1)];
  const component = (i: number, j: number): Node => b.sub(b.mul(xs[i], ys[j]), b.mul(ys[i], xs[j]));
  return op.narrow([component(1, 2), component(2, 0), component(0, 1)]);
}

function faceForward(op: Operation): Node[] {
  const { b } = op;
  const facing = b.lt(dot(op, op.nodes(2), op.nodes(1)), 0);
  return op.nodes(0).map((x) => b.select(facing, x, b.neg(x)));
}

function reflect(op: Operation): Node[] {
  const { b } = op;
  const [incident, normal] = [op.nodes(0), op.nodes(1)];
  const scale = b.mul(dot(op, normal, incident), -2);
  return op.narrow(incident.map((x, i) => b.fma(scale, normal[i], x)));
}

function refract(op: Operation): Node[] {
  const { b } = op;
  const [incident, normal] = [op.nodes(0), op.nodes(1)];
  const eta = b.convert(op.node(2), incident[0].type);
  const cosine = dot(op, normal, incident);
  const k = b.sub(1, b.mul(b.mul(eta, eta), b.sub(1, b.mul(cosine, cosine))));
  const scale = b.neg(b.fma(eta, cosine, b.sqrt(k)));
  const refracted = incident.map((x, i) => b.fma(scale, normal[i], b.mul(eta, x)));
  return op.narrow(refracted.map((x) => b.select(b.lt(k, 0), 0, x)));
}

export const vectorHandlers: Handlers<Glsl> = {
  [Glsl.Length]: (op) => op.narrow([length(op, op.nodes(0))]),
  [Glsl.Distance]: distance,
  [Glsl.Normalize]: normalize,
  [Glsl.Cross]: cross,
  [Glsl.FaceForward]: faceForward,
  [Glsl.Reflect]: reflect,
  [Glsl.Refract]: refract,
  [Glsl.Determinant]: (op) => op.narrow([determinant(op.b, columnsOf(op, 0))]),
  [Glsl.MatrixInverse]: (op) => op.narrow(inverse(op.b, columnsOf(op, 0))),
};
