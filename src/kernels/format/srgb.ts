import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Packed } from '../../ir/ops.ts';

/** A minimax fit of the decoding curve, within 3e-5 of it. Coefficients rise in degree. */
const TO_LINEAR = [
  0.000876898084, 0.0343017792, 0.500465909, 0.760610585, -0.516237151, 0.298241529, -0.0782595489,
];

/** The same for the encoding curve, in the fourth root of the value, within 4e-5. */
const TO_SRGB = [-0.0648010951, 0.197814451, 1.11754504, -0.329031257, 0.078472861];

/** The decoding curve in 65536ths. Its quartic term is subtracted. */
const PACKED = { slopeLoss: 60464, knee: 2679, square: 40834, cube: 32984, quartic: 7326 };

function polynomial(b: Builder, x: Node, coefficients: readonly number[]): Node {
  const highest = b.f32(coefficients[coefficients.length - 1]);
  return coefficients.slice(0, -1).reduceRight((sum, term) => b.fma(sum, x, term), highest);
}

/** `value` is in [0, 1], whose ends are kept exactly. */
export function srgbToLinear(b: Builder, value: Node): Node {
  return b.select(b.le(value, 0.04045), b.mul(value, 1 / 12.92), polynomial(b, value, TO_LINEAR));
}

/** `value` is in [0, 1]. */
export function linearToSrgb(b: Builder, value: Node): Node {
  const curve = polynomial(b, b.sqrt(b.sqrt(value)), TO_SRGB);
  return b.select(b.le(value, 0.0031308), b.mul(value, 12.92), curve);
}

/**
 * Decodes both 16-bit UNORM halves of each lane, to within a tenth of an 8-bit sRGB step and
 * exactly at the ends. The curve is its straight start plus a polynomial from the knee on. An
 * upper half that is alpha is kept.
 */
export function srgbPairsToLinear(b: Builder, pairs: Node, upperIsAlpha: boolean): Node {
  const halves = (colour: number, alpha = colour): number =>
    colour | ((upperIsAlpha ? alpha : colour) << 16);
  const times = (x: Node, y: Node | number): Node => b.packed(Packed.MulHighU16, x, y);
  const straight = b.sub(pairs, times(pairs, halves(PACKED.slopeLoss, 0)));
  const past = b.packed(Packed.SubSatU16, pairs, halves(PACKED.knee, 0xffff));
  const square = times(past, past);
  const higher = times(past, b.sub(halves(PACKED.cube), times(past, halves(PACKED.quartic))));
  const curve = b.add(times(square, halves(PACKED.square)), times(square, higher));
  return b.packed(Packed.AddSatU16, straight, curve);
}
