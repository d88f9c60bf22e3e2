import type { Node } from '../../ir/node.ts';
import { Glsl } from '../spirv/glsl-opcodes.ts';
import { repack } from './conversions.ts';
import type { Handler, Handlers } from './operation.ts';
import { signExtend } from './scalars.ts';

function scaleOf(bits: number, signed: boolean): number {
  return 2 ** (signed ? bits - 1 : bits) - 1;
}

function packNormalized(bits: number, signed: boolean): Handler {
  return (op) => {
    const { b } = op;
    const encode = (x: Node): Node => {
      const scaled = b.mul(b.clamp(x, signed ? -1 : 0, 1), scaleOf(bits, signed));
      return b.and(b.roundToInt(scaled), 2 ** bits - 1);
    };
    return repack(b, op.nodes(0).map(encode), bits, 32);
  };
}

function unpackNormalized(bits: number, signed: boolean): Handler {
  return (op) => {
    const { b } = op;
    return repack(b, op.nodes(0), 32, bits).map((field) => {
      const integer = signed ? signExtend(b, bits, field) : field;
      const value = b.div(b.toFloat(integer), scaleOf(bits, signed));
      return signed ? b.max(value, -1) : value;
    });
  };
}

export const packingHandlers: Handlers<Glsl> = {
  [Glsl.PackSnorm4x8]: packNormalized(8, true),
  [Glsl.PackUnorm4x8]: packNormalized(8, false),
  [Glsl.PackSnorm2x16]: packNormalized(16, true),
  [Glsl.PackUnorm2x16]: packNormalized(16, false),
  [Glsl.UnpackSnorm4x8]: unpackNormalized(8, true),
  [Glsl.UnpackUnorm4x8]: unpackNormalized(8, false),
  [Glsl.UnpackSnorm2x16]: unpackNormalized(16, true),
  [Glsl.UnpackUnorm2x16]: unpackNormalized(16, false),
  [Glsl.PackHalf2x16]: (op) => {
    const halves = op.nodes(0).map((x) => op.b.floatToHalf(x));
    return repack(op.b, halves, 16, 32);
  },
  [Glsl.UnpackHalf2x16]: (op) => repack(op.b, op.nodes(0), 32, 16).map((x) => op.b.halfToFloat(x)),
  [Glsl.PackDouble2x32]: (op) => repack(op.b, op.nodes(0), 32, 64).map((x) => op.b.asFloat(x)),
  [Glsl.UnpackDouble2x32]: (op) => repack(op.b, [op.b.asInt(op.node(0))], 64, 32),
};
