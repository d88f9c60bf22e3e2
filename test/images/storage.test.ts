import { describe, expect, test } from 'vitest';
import {
  GpuBuffer,
  Image,
  storageImage,
  storageTexels,
  uniformTexels,
  VkFormat,
  VkImageUsage,
  withGpu,
} from '../support/index.ts';
import { expectClose, onBoth, probe, randomFloats, randomImage } from './support.ts';

const usage = VkImageUsage.STORAGE;
const vectors = (...values: number[][]) => Float32Array.from(values.flat());

describe.each([false, true])('with a dynamic index: %s', (indirect) => {
  test.each([
    ['r8', 'R8_UNORM'],
    ['rg8', 'R8G8_UNORM'],
    ['rgba8', 'R8G8B8A8_UNORM'],
    ['rgba16', 'R16G16B16A16_UNORM'],
    ['rgba32f', 'R32G32B32A32_SFLOAT'],
  ])('%s is read and written, in runs and scattered', (qualifier, name) => {
    // Rows of 20 texels hold some runs of eight lanes, and break others.
    const at = 'ivec2(i % 20, i / 20)';
    const [actual, expected] = onBoth((gpu) => {
      const image = randomImage(gpu, { width: 20, height: 4, format: VkFormat[name], usage });
      const common = {
        type: `layout(${qualifier}) image2D`,
        descriptor: storageImage(image),
        points: randomFloats(4 * 80, 0, 1),
        indirect,
      };
      const before = probe(gpu, { ...common, expression: `imageLoad(t, ${at})` });
      probe(gpu, { ...common, expression: `(imageStore(t, ${at}, p), 0)` });
      return [...before, ...probe(gpu, { ...common, expression: `imageLoad(t, ${at})` })];
    });
    expectClose(actual, expected, 1e-4);
  });

  test('outside the image, reads give zero and writes are dropped', () =>
    withGpu((gpu) => {
      const image = new Image(gpu, {
        width: 2,
        height: 1,
        layers: 2,
        format: VkFormat.R32_SINT,
        usage,
      });
      const descriptor = storageImage(image.upload(Int32Array.of(1, 2, 3, 4)));
      const outside = [
        [-1, 0, 0, 0],
        [2, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, 2, 0],
        [1e9, -1e9, 1e9, 0],
      ];
      const results = probe(gpu, {
        type: 'layout(r32i) iimage2DArray',
        expression: '(imageStore(t, ivec3(p), ivec4(9)), imageLoad(t, ivec3(p)))',
        descriptor,
        points: vectors(...outside, [1, 0, 1, 0]),
        indirect,
      });
      expect(results).toEqual(vectors(...outside.map(() => [0, 0, 0, 1]), [9, 0, 0, 1]));
      expect([...new Int32Array(image.download().buffer)]).toEqual([1, 2, 3, 9]);
    }));

  test('atomics count every invocation', () =>
    withGpu((gpu) => {
      const buffer = new GpuBuffer(gpu, 8);
      const results = probe(gpu, {
        type: 'layout(r32ui) uimageBuffer',
        expression: 'imageAtomicAdd(t, i % 3, 1u)',
        descriptor: storageTexels(gpu, buffer, VkFormat.R32_UINT),
        points: new Float32Array(4 * 300),
        indirect,
      });
      expect([...buffer.read(Uint32Array)]).toEqual([100, 100]);
      expect(new Set(results).size).toBe(100);
    }));

  test('a texel buffer of three-word texels ends where its view does', () =>
    withGpu((gpu) => {
      const buffer = new GpuBuffer(gpu, Float32Array.of(1, 2, 3, 4, 5, 6));
      const results = probe(gpu, {
        type: 'samplerBuffer',
        expression: 'texelFetch(t, i).rgb, textureSize(t)',
        descriptor: uniformTexels(gpu, buffer, VkFormat.R32G32B32_SFLOAT),
        points: new Float32Array(12),
        indirect,
      });
      expect(results).toEqual(vectors([1, 2, 3, 2], [4, 5, 6, 2], [0, 0, 0, 2]));
    }));
});
