import { fileURLToPath } from 'node:url';
import type { Gpu, Picture } from '../../src/client/index.ts';
import { referenceGpu, testGpu } from './gpu.ts';

const picturesFolder = fileURLToPath(new URL('../../build/test-pictures', import.meta.url));

export interface Tolerance {
  /** The difference allowed in any channel, out of 255. 2 unless given. */
  channel?: number;
  /** The share of pixels that may differ by more, as those on an edge can. 0 unless given. */
  outliers?: number;
}

/** Throws if the pictures differ by more than the tolerance, and saves both under build/. */
export function assertSimilar(
  name: string,
  actual: Picture,
  expected: Picture,
  { channel = 2, outliers = 0 }: Tolerance = {},
): void {
  if (actual.width !== expected.width || actual.height !== expected.height) {
    throw new Error(`${name}: the pictures differ in size`);
  }
  const wrong = new Set<number>();
  expected.pixels.forEach((value, index) => {
    if (Math.abs(actual.pixels[index] - value) > channel) wrong.add(index >> 2);
  });
  if (wrong.size <= outliers * expected.width * expected.height) return;

  const stem = `${picturesFolder}/${name.replace(/\W+/g, '-')}`;
  actual.save(`${stem}.actual.png`);
  expected.save(`${stem}.expected.png`);
  const [first] = wrong;
  const [x, y] = [first % expected.width, Math.floor(first / expected.width)];
  throw new Error(
    `${wrong.size} pixels differ by more than ${channel}. At ${x}, ${y} is ` +
      `[${actual.at(x, y)}] instead of [${expected.at(x, y)}]. See ${stem}.actual.png`,
  );
}

/** Renders a scene on the driver under test and on lavapipe, and compares the pictures. */
export function assertLikeReference(
  name: string,
  scene: (gpu: Gpu) => Picture,
  tolerance?: Tolerance,
): void {
  const [actual, expected] = [testGpu(), referenceGpu()].map((gpu) => gpu.scoped(() => scene(gpu)));
  const [background] = new Uint32Array(expected.pixels.buffer);
  if (new Uint32Array(expected.pixels.buffer).every((pixel) => pixel === background)) {
    throw new Error(`${name}: the reference picture is blank, so it proves nothing`);
  }
  assertSimilar(name, actual, expected, tolerance);
}
