import type { Picture } from '../../src/client/picture.ts';
import { outputPath } from './launch.ts';

const CHANNEL_TOLERANCE = 3;
/** Drivers may give a pixel on an edge to either triangle. */
const EDGE_SHARE = 0.005;

export function colorCount({ pixels }: Picture): number {
  return new Set(new Uint32Array(pixels.slice().buffer)).size;
}

/** Throws if the pictures differ, and otherwise says how alike they are. Saves both. */
export function comparePictures(name: string, actual: Picture, expected: Picture): string {
  actual.save(outputPath(`${name}.png`));
  expected.save(outputPath(`${name}.expected.png`));
  if (colorCount(expected) < 16) throw new Error(`${name}: the reference picture is blank`);
  const wrong = new Set<number>();
  expected.pixels.forEach((value, index) => {
    if (!(Math.abs(actual.pixels[index] - value) <= CHANNEL_TOLERANCE)) wrong.add(index >> 2);
  });
  const count = expected.width * expected.height;
  const verdict = `${wrong.size} of ${count} pixels differ from lavapipe's`;
  if (wrong.size > EDGE_SHARE * count) throw new Error(`${verdict}: ${outputPath(name)}.png`);
  return verdict;
}

/** The peak signal-to-noise ratio of 8-bit values, in decibels. */
export function psnr(actual: Uint8Array, expected: Uint8Array): number {
  if (actual.length !== expected.length || expected.length === 0) {
    throw new Error(`There are ${actual.length} bytes of frames, for ${expected.length} expected`);
  }
  const squares = expected.reduce((sum, value, index) => sum + (actual[index] - value) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * expected.length) / squares);
}

/** The length of the difference, as a share of the length of the expected vector. */
export function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  let [error, size] = [0, 0];
  for (let index = 0; index < expected.length; index++) {
    error += (actual[index] - expected[index]) ** 2;
    size += expected[index] ** 2;
  }
  return Math.sqrt(error / size);
}
