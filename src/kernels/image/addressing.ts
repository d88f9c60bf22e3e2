// Turns one sampling coordinate into the texels along its axis.
import { VkSamplerAddressMode as Mode } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';

/** Beyond any image and any offset, and small enough to convert exactly. */
const FAR = 2 ** 23;
const WEIGHT_BITS = 8;

export interface AxisRequest {
  readonly mode: Mode;
  /** 'gather' finds the texels of 'linear', and needs both even where one has no weight. */
  readonly filter: 'nearest' | 'linear' | 'gather';
  /** Lanes of a linear filter that take the nearest texel instead. */
  readonly nearestLanes?: Node;
  /** Whether a linear filter's weight is wanted as a byte. */
  readonly fixedPoint?: boolean;
  readonly coordinate: Node;
  readonly unnormalized: boolean;
  readonly offset?: Node;
  /** The axis's length, as I32 and as F32. */
  readonly size: Node;
  readonly extent: Node;
}

/** Both texels are inside the image, whatever the coordinate. */
export interface Axis {
  readonly first: Node;
  /** Builds the second texel of a filter that has two. */
  readonly second?: () => Node;
  /** The lanes where the second texel counts, and does not follow the first. */
  readonly wraps?: Node;
  /** The second texel's share: F32, or in fixed point the lowest byte of an I32. */
  readonly weight?: Node;
  /** For each texel, the lanes where it stands in for the border. */
  readonly outside?: readonly Node[];
}

function unitOf({ filter, fixedPoint }: AxisRequest): number {
  return filter === 'linear' && fixedPoint ? 2 ** WEIGHT_BITS : 1;
}

function fraction(b: Builder, value: Node): Node {
  return b.sub(value, b.floor(value));
}

/** Takes whole periods off a normalized coordinate. */
function reduce(b: Builder, { mode, coordinate }: AxisRequest): Node {
  if (mode === Mode.REPEAT) return fraction(b, coordinate);
  if (mode === Mode.MIRRORED_REPEAT) return b.mul(fraction(b, b.mul(coordinate, 0.5)), 2);
  return coordinate;
}

/**
 * From the edge for a nearest filter, and from the first centre for the others. It counts texels,
 * or in fixed point their 256ths.
 */
function unnormalize(b: Builder, request: AxisRequest, coordinate: Node): Node {
  const { filter, nearestLanes, unnormalized, extent } = request;
  const scaled = (): Node => (unnormalized ? coordinate : b.mul(coordinate, extent));
  if (filter === 'nearest') return scaled();
  const unit = unitOf(request);
  const centred = b.fma(coordinate, unnormalized ? unit : b.mul(extent, unit), -unit / 2);
  return nearestLanes ? b.select(nearestLanes, b.mul(b.floor(scaled()), unit), centred) : centred;
}

function split(b: Builder, request: AxisRequest, position: Node): { whole: Node; weight: Node } {
  if (unitOf(request) === 1)
    return { whole: b.toInt(b.floor(position)), weight: fraction(b, position) };
  const fixed = b.roundToInt(position);
  return { whole: b.shrS(fixed, WEIGHT_BITS), weight: fixed };
}

/** At a clamped or mirrored edge both texels are one, so the position itself can be clamped. */
function locateFolded(b: Builder, request: AxisRequest): Axis {
  const { mode, offset, size, extent } = request;
  const unit = unitOf(request);
  let coordinate = reduce(b, request);
  if (mode === Mode.MIRRORED_REPEAT) coordinate = b.min(coordinate, b.sub(2, coordinate));
  if (mode === Mode.MIRROR_CLAMP_TO_EDGE) coordinate = b.abs(coordinate);
  let position = unnormalize(b, request, coordinate);
  if (offset) position = b.fma(b.toFloat(offset), unit, position);
  const { whole, weight } = split(b, request, b.clamp(position, 0, b.fma(extent, unit, -unit)));
  return { first: whole, second: () => b.min(b.add(whole, 1), b.sub(size, 1)), weight };
}

/** `value` modulo `period`, for values small enough to be exact as floats. */
function modulo(b: Builder, value: Node, period: Node): Node {
  const turns = b.floor(b.div(b.add(b.toFloat(value), 0.5), b.toFloat(period)));
  return b.sub(value, b.mul(b.toInt(turns), period));
}

/** Without an offset, a periodic `texel` is at most one outside its period. */
function wrap(b: Builder, { mode, offset, size }: AxisRequest, texel: Node): Node {
  const last = b.sub(size, 1);
  switch (mode) {
    case Mode.REPEAT:
      return b.minU(offset ? modulo(b, texel, size) : texel, last);
    case Mode.MIRRORED_REPEAT: {
      const place = offset ? modulo(b, texel, b.add(size, size)) : texel;
      return b.clamp(b.min(place, b.sub(b.add(size, last), place)), 0, last);
    }
    case Mode.MIRROR_CLAMP_TO_EDGE:
      return b.min(b.xor(texel, b.shrS(texel, 31)), last);
    default:
      return b.clamp(texel, 0, last);
  }
}

export function locateAxis(b: Builder, request: AxisRequest): Axis {
  const { mode, filter, offset, size } = request;
  const mirrored = mode === Mode.MIRRORED_REPEAT || mode === Mode.MIRROR_CLAMP_TO_EDGE;
  if (filter === 'linear' && (mode === Mode.CLAMP_TO_EDGE || (mirrored && !offset))) {
    return locateFolded(b, request);
  }

  let position = unnormalize(b, request, reduce(b, request));
  if (mode !== Mode.REPEAT && mode !== Mode.MIRRORED_REPEAT)
    position = b.clamp(position, -FAR, FAR);
  const { whole, weight } = split(b, request, position);
  const texel = offset ? b.add(whole, offset) : whole;
  const texels = filter === 'nearest' ? [texel] : [texel, b.add(texel, 1)];
  const first = wrap(b, request, texel);
  const outside = mode === Mode.CLAMP_TO_BORDER ? texels.map((at) => b.geU(at, size)) : undefined;
  if (filter === 'nearest') return { first, outside };

  const next = b.add(first, 1);
  if (mode === Mode.REPEAT) {
    const wraps = b.eq(next, size);
    return { first, second: () => b.select(wraps, 0, next), wraps, weight };
  }
  const second = (): Node => wrap(b, request, texels[1]);
  return {
    first,
    second,
    wraps: outside ? b.eq(texel, -1) : b.ne(second(), next),
    weight,
    outside,
  };
}

/** The first or the second texel. */
export function tapOf(axis: Axis, side: number): Node {
  return side ? axis.second!() : axis.first;
}
