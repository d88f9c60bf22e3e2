import { VkBlendFactor, type DrawCall, type Picture } from '../support/index.ts';
import { Random } from '../support/random.ts';

/** Gives numbers from 0 up to 1. */
export function seededRandom(seed: number) {
  const random = new Random(seed);
  return () => random.below(2 ** 24) / 2 ** 24;
}

/** Makes the red channel the number of fragments that each pixel got. */
export const COUNT_FRAGMENTS: DrawCall = {
  fragment: 'layout(location = 0) out vec4 color; void main() { color = vec4(1.0 / 255.0); }',
  blend: {
    blendEnable: true,
    srcColorBlendFactor: VkBlendFactor.ONE,
    dstColorBlendFactor: VkBlendFactor.ONE,
  },
};

export const PASS_POSITION = `
  layout(location = 0) in vec4 position;
  void main() { gl_Position = position; gl_PointSize = 1.0; }`;

/** How many pixels have each value of red. */
export function histogram(picture: Picture): Record<number, number> {
  const counts: Record<number, number> = {};
  for (let at = 0; at < picture.pixels.length; at += 4) {
    counts[picture.pixels[at]] = (counts[picture.pixels[at]] ?? 0) + 1;
  }
  return counts;
}
