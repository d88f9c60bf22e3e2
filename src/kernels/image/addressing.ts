// Turns one sampling coordinate into the texels along its axis.
import { VkSamplerAddressMode as Mode } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';

/** Beyond any image and any offset, and small enough to convert exactly. */
const FAR = 2 ** 20;

export interface AxisRequest {
  readonly mode: Mode;
  /** 'gather' finds the texels of 'linear', and needs both even where one has no weight. */
  readonly filter: 'nearest' | 'linear' | 'gather';
  /** Lanes of a linear filter that take the nearest texel instead. */
  readonly nearestLanes?: Node;
  readonly coordinate: Node;
  readonly unnormalized: boolean;
  readonly offset?: Node;
  /** The axis's length, as I32 and as F32. */
  readonly size: Node;
  readonly extent: Node;
}

export interface Axis {
  /** One texel or two. They are inside the image, whatever the coordinate. */
  readonly taps: readonly Node[];
  /** The second tap's share. */
  readonly weight?: Node;
  /** For each tap, the lanes where it stands in for the border. */
  readonly outside?: readonly Node[];
  /** Whether the second tap is the texel after the first wherever it has any weight. */
  readonly adjacent: boolean;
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

/** In texels, from the edge for a nearest filter and from the first centre for the others. */
function unnormalize(b: Builder, request: AxisRequest, coordinate: Node): Node {
  const { filter, nearestLanes, unnormalized, extent } = request;
  const scaled = (): Node => (unnormalized ? coordinate : b.mul(coordinate, extent));
  if (filter === 'nearest') return scaled();
  const centred = unnormalized ? b.sub(coordinate, 0.5) : b.fma(coordinate, extent, -0.5);
  return nearestLanes ? b.select(nearestLanes, b.floor(scaled()), centred) : centred;
}

/** At a clamped or mirrored edge both taps are one texel, so the position itself can be clamped. */
function locateFolded(b: Builder, request: AxisRequest): Axis {
  const { mode, offset, size, extent } = request;
  let coordinate = reduce(b, request);
  if (mode === Mode.MIRRORED_REPEAT) coordinate = b.min(coordinate, b.sub(2, coordinate));
  if (mode === Mode.MIRROR_CLAMP_TO_EDGE) coordinate = b.abs(coordinate);
  let position = unnormalize(b, request, coordinate);
  if (offset) position = b.add(position, b.toFloat(offset));
  position = b.clamp(position, 0, b.sub(extent, 1));
  const first = b.toInt(position);
  const second = b.min(b.add(first, 1), b.sub(size, 1));
  return { taps: [first, second], weight: fraction(b, position), adjacent: true };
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
  const whole = b.floor(position);
  const first = offset ? b.add(b.toInt(whole), offset) : b.toInt(whole);
  const texels = filter === 'nearest' ? [first] : [first, b.add(first, 1)];
  const taps = [wrap(b, request, first)];
  if (filter !== 'nearest' && mode === Mode.REPEAT) {
    const next = b.add(taps[0], 1);
    taps.push(b.select(b.eq(next, size), 0, next));
  } else if (filter !== 'nearest') {
    taps.push(wrap(b, request, texels[1]));
  }
  return {
    taps,
    weight: filter === 'linear' ? b.sub(position, whole) : undefined,
    outside: mode === Mode.CLAMP_TO_BORDER ? texels.map((texel) => b.geU(texel, size)) : undefined,
    adjacent: false,
  };
}
