import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { formatInfo } from '../../src/kernels/format/info.ts';
import { createSampler, type Gpu, Image, texture, VkFormat, withGpu } from '../support/index.ts';
import { blitTo, expectClose, onBoth, probe, randomBytes } from './support.ts';

/** An image of random blocks, whose last row and column are partial. */
function randomBlocks(gpu: Gpu, name: string, across: number): Image {
  const format = VkFormat[name];
  const { bytes, blockWidth, blockHeight } = formatInfo(format);
  const [width, height] = [across * blockWidth - 1, across * blockHeight - 2];
  return new Image(gpu, { width, height, format }).upload(randomBytes(across ** 2 * bytes, format));
}

function fetchAll(gpu: Gpu, image: Image): Float32Array {
  const { width, height } = image.extent();
  return probe(gpu, {
    type: 'sampler2D',
    expression: 'texelFetch(t, ivec2(i % textureSize(t, 0).x, i / textureSize(t, 0).x), 0)',
    descriptor: texture(image, createSampler(gpu)),
    points: new Float32Array(4 * width * height),
  });
}

function digest(values: Float32Array, scale: number): string {
  const integers = Int32Array.from(values, (value) => Math.round(value * scale));
  return createHash('sha256').update(integers).digest('hex').slice(0, 12);
}

test.each([
  ['BC1_RGB_UNORM_BLOCK', 2.5 / 255],
  ['BC1_RGBA_UNORM_BLOCK', 2.5 / 255],
  ['BC2_UNORM_BLOCK', 2.5 / 255],
  ['BC3_UNORM_BLOCK', 2.5 / 255],
  ['BC4_UNORM_BLOCK', 2.5 / 255],
  ['BC5_SNORM_BLOCK', 2.5 / 127],
  ['BC6H_UFLOAT_BLOCK', 0],
  ['BC6H_SFLOAT_BLOCK', 0],
  ['BC7_UNORM_BLOCK', 1e-6],
])('%s decodes as on lavapipe', (name, tolerance) => {
  const [actual, expected] = onBoth((gpu) => fetchAll(gpu, randomBlocks(gpu, name, 24)));
  expectClose(actual, expected, tolerance);
});

// lavapipe has neither ETC2 nor ASTC, so digests pin them. SwiftShader gives the same ETC2 digests.
// It rounds EAC and ASTC differently, and agrees on their valid blocks to 1.5 in 255.
test.each([
  ['ETC2_R8G8B8_UNORM_BLOCK', 255, 'bc1eb5f2860c'],
  ['ETC2_R8G8B8A1_UNORM_BLOCK', 255, '6e1cb15d0a03'],
  ['ETC2_R8G8B8A8_UNORM_BLOCK', 255, '29dcf6823580'],
  ['EAC_R11_UNORM_BLOCK', 2047, 'ea1aa4418911'],
  ['EAC_R11G11_SNORM_BLOCK', 1023, '59f0f1efb495'],
  ['ASTC_4x4_UNORM_BLOCK', 255, 'e0a3540ce57f'],
  ['ASTC_6x5_UNORM_BLOCK', 255, 'fca2b30cd17c'],
  ['ASTC_12x12_UNORM_BLOCK', 255, '27b578b0255c'],
])('%s decodes to the pinned texels', (name, scale, expected) =>
  withGpu((gpu) => {
    const decoded = blitTo(gpu, randomBlocks(gpu, name, 64), {
      format: VkFormat.R32G32B32A32_SFLOAT,
    });
    expect(digest(new Float32Array(decoded.download().buffer), scale)).toBe(expected);
  }),
);
