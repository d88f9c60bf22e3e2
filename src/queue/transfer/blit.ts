import { formatInfo } from '../../kernels/format/info.ts';
import { isLarge, isPowerOfTwo } from '../../kernels/format/texel-memory.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { type BlitKind, BlitLayout, buildBlit } from '../../kernels/transfer/blit.ts';
import type { Encoder } from '../encoder.ts';
import { sharedRoutine } from '../routines.ts';
import { encodeCopy } from './jobs.ts';
import { encodeRowJob, type Place, placeIn } from './row-job.ts';

/** Two opposite corners, each as x, y and a layer or slice of the surface. */
export interface BlitRegion {
  readonly surface: Surface;
  readonly corners: readonly (readonly number[])[];
}

function cornerOf(surface: Surface, [x, y, slice]: readonly number[]): Place {
  const place = placeIn(surface, x, y);
  return { ...place, address: place.address + slice * place.slicePitch };
}

function chooseMethod(
  from: Surface,
  to: Surface,
  step: number[],
  linear: boolean,
): BlitKind['method'] {
  const { bytes, integer } = formatInfo(from.format);
  if (step.every((each) => each === 1)) return 'convert';
  if (!linear || integer) return 'nearest';
  const pairsFit = from.format === to.format && bytes <= 8 && isPowerOfTwo(bytes);
  return pairsFit && step.join() === '2,2,1' ? 'halve' : 'linear';
}

export function encodeBlit(
  encoder: Encoder,
  target: BlitRegion,
  source: BlitRegion,
  linear: boolean,
): void {
  const [toFirst, toSecond] = target.corners;
  const [fromFirst, fromSecond] = source.corners;
  const sizes = toFirst.map((first, axis) => Math.abs(toSecond[axis] - first));
  if (sizes.includes(0)) return;
  const forward = toFirst.map((first, axis) => first < toSecond[axis]);
  const start = forward.map((ahead, axis) => (ahead ? fromFirst : fromSecond)[axis]);
  const step = toFirst.map(
    (first, axis) => (fromSecond[axis] - fromFirst[axis]) / (toSecond[axis] - first),
  );
  const corner = forward.map((ahead, axis) => (ahead ? toFirst : toSecond)[axis]);
  const to = cornerOf(target.surface, corner);
  const box = { width: sizes[0], height: sizes[1], slices: sizes[2] };

  const { format, width, height, layers, rowPitch, layerPitch } = source.surface;
  const { bytes } = formatInfo(format);
  const method = chooseMethod(source.surface, target.surface, step, linear);
  let from = cornerOf(source.surface, start);
  if (method === 'convert' && format === target.surface.format) {
    return encodeCopy(encoder, to, from, { ...box, width: box.width * bytes });
  }

  const volume = step[2] !== 1;
  if (volume) from = { address: source.surface.address, rowPitch: 0, slicePitch: 0 };
  else if (method === 'halve') from = { ...from, rowPitch: 2 * rowPitch };
  else if (method !== 'convert')
    from = { ...cornerOf(source.surface, [0, 0, start[2]]), rowPitch: 0 };

  const large = isLarge(volume ? layerPitch * layers : layerPitch);
  const kind = { from: format, to: target.surface.format, method, volume, large };
  const routine = sharedRoutine(`blit ${Object.values(kind).join()}`, () => buildBlit(kind));
  const sourcePitches = [rowPitch / bytes, layerPitch / bytes];
  const values = { start, step, sourceSize: [width, height, layers], sourcePitches };
  encodeRowJob(encoder, { routine, to, from, box, bytes: 4 * bytes, layout: BlitLayout, values });
}
