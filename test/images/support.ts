// Seeded images, and a compute shader that evaluates one GLSL expression for many coordinates.
import { expect } from 'vitest';
import {
  compute,
  type Descriptor,
  type Gpu,
  Image,
  type ImageOptions,
  referenceGpu,
  testGpu,
  vk,
  VkFilter,
  VkFormat,
  VkImageLayout,
} from '../support/index.ts';
import { texelBytes } from '../../src/client/formats.ts';
import { Random } from '../support/random.ts';

export function randomBytes(length: number, seed = 1): Uint8Array {
  const random = new Random(seed);
  return Uint8Array.from({ length }, () => random.below(256));
}

export function randomFloats(length: number, low: number, high: number, seed = 1): Float32Array {
  const random = new Random(seed);
  return Float32Array.from({ length }, () => low + random.fraction() * (high - low));
}

/** Random texels in every level. Float formats get values between 0 and 1. */
export function randomImage(gpu: Gpu, options: ImageOptions): Image {
  const image = new Image(gpu, options);
  const name = VkFormat[image.format];
  for (let level = 0; level < image.levels; level++) {
    const { width, height, depth } = image.extent(level);
    const size = width * height * depth * image.layers * texelBytes(image.format, image.aspects);
    let texels: ArrayBufferView = randomBytes(size, level + 1);
    if (name.endsWith('32_SFLOAT')) texels = randomFloats(size / 4, 0, 1, level + 1);
    if (name.endsWith('16_SFLOAT')) {
      texels = new Uint16Array(texels.buffer).map((bits) => 0x3000 + (bits % 0xc00));
    }
    image.upload(texels, level);
  }
  return image;
}

export interface Probe {
  /** The GLSL type of `t`. */
  type: string;
  /** Gives a vec4 from `t`, the vec4 `p` and the int `i`. */
  expression: string;
  descriptor: Descriptor;
  /** Four floats for each `p`. */
  points: Float32Array;
  /** Reaches `t` by a dynamic index, so that the access cannot be specialised in the shader. */
  indirect?: boolean;
}

export function probe(gpu: Gpu, { type, expression, descriptor, points, indirect }: Probe) {
  const shader = `
    layout(local_size_x = 16) in;
    layout(binding = 0) buffer Points { vec4 points[]; };
    layout(binding = 1) uniform ${type} resources[2];
    layout(push_constant) uniform Push { int which; };
    #define t resources[${indirect ? 'which' : 1}]
    void main() {
      int i = int(gl_GlobalInvocationID.x);
      if (i >= points.length()) return;
      vec4 p = points[i];
      points[i] = vec4(${expression});
    }`;
  const twice = (list) => list && [list[0], list[0]];
  const { pImageInfo, pTexelBufferView } = descriptor;
  const descriptors = [
    { ...descriptor, pImageInfo: twice(pImageInfo), pTexelBufferView: twice(pTexelBufferView) },
  ];
  const groups = Math.ceil(points.length / 64);
  return compute(shader, [points], { gpu, groups, descriptors, push: Int32Array.of(1) })[0];
}

/** The results of `work` on the driver under test, and on lavapipe. */
export function onBoth<T>(work: (gpu: Gpu) => T): T[] {
  return [testGpu(), referenceGpu()].map((gpu) => gpu.scoped(() => work(gpu)));
}

/** The tolerance grows with values above 1. `outliers` is the share that may differ by more. */
export function expectClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  outliers = 0,
) {
  expect(actual.length).toBe(expected.length);
  const wrong = Array.from(expected).flatMap((value, index) => {
    const close = Math.abs(actual[index] - value) <= tolerance * Math.max(1, Math.abs(value));
    return close || Object.is(actual[index], value)
      ? []
      : `${index}: ${actual[index]} for ${value}`;
  });
  const allowed = outliers * expected.length;
  expect(wrong.length, wrong.slice(0, 6).join('; ')).toBeLessThanOrEqual(allowed);
}

/** Blits the first level of `source` into a new image, which by default is of the same size. */
export function blitTo(
  gpu: Gpu,
  source: Image,
  options: Partial<ImageOptions>,
  { filter = VkFilter.NEAREST, mirror = false } = {},
): Image {
  const { format, layers } = source;
  const target = new Image(gpu, { ...source.extent(), format, layers, ...options });
  const [from, to] = [source.extent(), target.extent()];
  const region = {
    srcSubresource: source.subresource(),
    srcOffsets: [{}, { x: from.width, y: from.height, z: from.depth }],
    dstSubresource: target.subresource(),
    dstOffsets: [
      { x: mirror ? to.width : 0 },
      { x: mirror ? 0 : to.width, y: to.height, z: to.depth },
    ],
  };
  const { GENERAL } = VkImageLayout;
  gpu.run((commands) =>
    vk.cmdBlitImage(commands, source.handle, GENERAL, target.handle, GENERAL, [region], filter),
  );
  return target;
}
