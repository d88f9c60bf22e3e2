// Finds the level of detail, and the line along which an anisotropic filter samples.
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access, Rounding } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import type { ImageRequest } from '../../shader/image-request.ts';
import type { CubeProjection } from './cube.ts';
import { MAX_LOD_BIAS, SamplerLayout, type SamplerState, ViewLayout } from './state.ts';
import { AXES, LevelReader } from './view-reader.ts';

/** Levels blend in steps of 1/256, so that a LOD that is nearly whole reads one level. */
const LEVEL_STEPS = 256;

export interface LodInputs {
  readonly request: ImageRequest;
  readonly state: SamplerState;
  /** The addresses of the two records. */
  readonly view: Node;
  readonly sampler: Node;
  readonly cube?: CubeProjection;
}

export interface Anisotropy {
  /** How many samples each lane takes, as F32. */
  readonly count: Node;
  /** The footprint's long axis, in normalized coordinates. */
  readonly line: readonly Node[];
}

export interface Lod {
  /** With the biases, but not clamped. */
  readonly biased: Node;
  /** The least and the greatest LOD that the sampler and the shader allow. */
  readonly range: readonly [Node, Node];
  readonly anisotropy?: Anisotropy;
}

const quadStart = (lane: number): number => lane & ~3;

/** Half of log2, within 0.003, and exact at powers of two. Finite for any bits. */
function logOfRoot(b: Builder, square: Node): Node {
  const linear = b.fma(b.toFloat(b.asInt(square)), 2 ** -23, -127);
  const fraction = b.sub(linear, b.floor(linear));
  const bulge = b.fma(fraction, -0.1733, 0.1733);
  return b.fma(bulge, fraction, b.mul(linear, 0.5));
}

/** The squared scale factor of a 2D image, with a quad's four derivatives in its four lanes. */
function quadScaleSquared(b: Builder, { request, view }: LodInputs): Node {
  const [s, t] = request.coordinates;
  const source = (lane: number): number => quadStart(lane) + (lane & 2 ? LANES : 0);
  const neighbours = b.shuffle(s, t, (lane) => source(lane) + 1 + (lane & 1));
  const scale = b.load(Type.VF32, view, ViewLayout.offset.quadScale, Access.Constant);
  const texels = b.mul(b.sub(neighbours, b.shuffle(s, t, source)), scale);
  const squares = b.mul(texels, texels);
  const lengths = b.add(
    squares,
    b.swizzle(squares, (lane) => lane ^ 2),
  );
  return b.max(
    lengths,
    b.swizzle(lengths, (lane) => lane ^ 1),
  );
}

/** Of the normalized coordinates, along x and along y. */
function derivatives(b: Builder, { request, cube }: LodInputs): (readonly Node[])[] {
  const coordinates = request.coordinates.slice(0, cube ? 3 : AXES[request.dimension]);
  const across = (neighbour: number): Node[] =>
    coordinates.map((value) =>
      b.sub(
        b.swizzle(value, (lane) => quadStart(lane) + neighbour),
        b.swizzle(value, quadStart),
      ),
    );
  const { gradients } = request;
  const both = gradients ? [gradients.dx, gradients.dy] : [across(1), across(2)];
  return cube ? both.map((derivative) => cube.derivative(derivative)) : both;
}

function baseLod(b: Builder, inputs: LodInputs): { base: Node; anisotropy?: Anisotropy } {
  const { request, state, view, sampler } = inputs;
  if (request.lod) return { base: request.lod };
  if (request.dimension === '2d' && !request.gradients && !state.anisotropic) {
    return { base: logOfRoot(b, quadScaleSquared(b, inputs)) };
  }

  const first = new LevelReader(b, view, b.i32(0));
  const [dx, dy] = derivatives(b, inputs);
  const [alongX, alongY] = [dx, dy].map((derivative) =>
    derivative
      .map((value, axis) => b.mul(value, first.get('extent', axis)))
      .map((texels) => b.mul(texels, texels))
      .reduce((sum, square) => b.add(sum, square)),
  );
  const longer = b.max(alongX, alongY);
  if (!state.anisotropic) return { base: logOfRoot(b, longer) };

  // A footprint narrower than a texel needs no more samples than it has texels along it.
  const shorter = b.max(b.min(alongX, alongY), 1);
  const limit = SamplerLayout.at(b, sampler).get('maxAnisotropy');
  const ratio = b.clamp(b.sqrt(b.div(longer, shorter)), 1, limit);
  const xIsLonger = b.gt(alongX, alongY);
  const anisotropy = {
    count: b.round(b.sub(ratio, 1 / 16), Rounding.Up),
    line: dx.map((value, axis) => b.select(xIsLonger, value, dy[axis])),
  };
  return { base: logOfRoot(b, b.div(longer, b.mul(ratio, ratio))), anisotropy };
}

export function computeLod(b: Builder, inputs: LodInputs): Lod {
  const { request } = inputs;
  const sampler = SamplerLayout.at(b, inputs.sampler);
  const { base, anisotropy } = baseLod(b, inputs);
  let bias = sampler.get('bias');
  if (request.bias) bias = b.clamp(b.add(request.bias, bias), -MAX_LOD_BIAS, MAX_LOD_BIAS);
  let lowest = sampler.get('minLod');
  if (request.minLod) lowest = b.max(request.minLod, lowest);
  return { biased: b.add(base, bias), range: [lowest, sampler.get('maxLod')], anisotropy };
}

/** The level to read, as F32: whole for nearest mipmaps, and always one that the view has. */
export function selectLevel(b: Builder, { state, view }: LodInputs, lod: Lod): Node {
  const record = ViewLayout.at(b, view);
  const [lowest, highest] = lod.range.map((end) =>
    b.clamp(end, record.get('minLevel'), record.get('lastLevel')),
  );
  const level = b.clamp(lod.biased, lowest, highest);
  if (!state.linearMip) return b.abs(b.round(b.sub(level, 0.5), Rounding.Up));
  // Adding a large number rounds away the low bits.
  const large = 2 ** 23 / LEVEL_STEPS;
  return b.sub(b.add(level, large), large);
}
