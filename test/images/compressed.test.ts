import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { formatInfo } from '../../src/kernels/format/info.ts';
import {
  computePipeline,
  createSampler,
  glsl,
  type Gpu,
  Image,
  render,
  storageBuffer,
  storageImage,
  GpuBuffer,
  barrier,
  texture,
  vk,
  VkFormat,
  VkImageCreate,
  VkImageUsage,
  withGpu,
} from '../support/index.ts';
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
  ['ETC2_R8G8B8_UNORM_BLOCK', 255, '1b55d98ae60d'],
  ['ETC2_R8G8B8A1_UNORM_BLOCK', 255, '7e3abbdc6091'],
  ['ETC2_R8G8B8A8_UNORM_BLOCK', 255, 'f2f168904995'],
  ['EAC_R11_UNORM_BLOCK', 2047, 'cc5b773fb4a0'],
  ['EAC_R11G11_SNORM_BLOCK', 1023, '0a42aa214aec'],
  ['ASTC_4x4_UNORM_BLOCK', 255, '016dce49a5da'],
  ['ASTC_6x5_UNORM_BLOCK', 255, '0037dc262bf6'],
  ['ASTC_12x12_UNORM_BLOCK', 255, '07959d28fb43'],
])('%s decodes to the pinned texels', (name, scale, expected) =>
  withGpu((gpu) => {
    const decoded = blitTo(gpu, randomBlocks(gpu, name, 64), {
      format: VkFormat.R32G32B32A32_SFLOAT,
    });
    expect(digest(new Float32Array(decoded.download().buffer), scale)).toBe(expected);
  }),
);

const [RED, GREEN] = [0xf800, 0x07e0];

/** A BC1 image of one red block, and a view that sees the block as a texel. */
function imageWithBlockView(gpu: Gpu) {
  const { MUTABLE_FORMAT, BLOCK_TEXEL_VIEW_COMPATIBLE, EXTENDED_USAGE } = VkImageCreate;
  const image = new Image(gpu, {
    width: 4,
    height: 4,
    format: VkFormat.BC1_RGB_UNORM_BLOCK,
    flags: MUTABLE_FORMAT | BLOCK_TEXEL_VIEW_COMPATIBLE | EXTENDED_USAGE,
    usage: VkImageUsage.SAMPLED | VkImageUsage.STORAGE | VkImageUsage.COLOR_ATTACHMENT,
  }).upload(Uint32Array.of(RED, 0));
  return { image, view: image.view({ format: VkFormat.R32G32_UINT }) };
}

test('a block that a shader writes is sampled after a barrier that names no image', () =>
  withGpu((gpu) => {
    const { image, view } = imageWithBlockView(gpu);
    const write = `layout(binding = 0, rg32ui) uniform uimage2D blocks;
      void main() { imageStore(blocks, ivec2(0), uvec4(${GREEN}, 0, 0, 0)); }`;
    const read = `layout(binding = 0) uniform sampler2D image;
      layout(binding = 1) buffer Result { vec4 color; };
      void main() { color = texelFetch(image, ivec2(1), 0); }`;
    const result = new GpuBuffer(gpu, 16);
    const descriptors = [texture(image, createSampler(gpu)), storageBuffer(result)];
    const pipelines = [
      computePipeline(gpu, glsl('comp', write), { descriptors: [storageImage(view)] }),
      computePipeline(gpu, glsl('comp', read), { descriptors }),
    ];
    gpu.run((commands) => {
      for (const pipeline of pipelines) {
        pipeline.bind(commands);
        vk.cmdDispatch(commands, 1, 1, 1);
        barrier(commands);
      }
    });
    expect([...result.read(Float32Array)]).toEqual([0, 1, 0, 1]);
  }));

test('a block that a render pass writes is sampled later', () =>
  withGpu((gpu) => {
    const { image, view } = imageWithBlockView(gpu);
    const blocks = Object.create(image, { extent: { value: () => ({ width: 1, height: 1 }) } });
    const colors = [{ image: blocks, view, clear: { color: { uint32: [GREEN, 0, 0, 0] } } }];
    gpu.run((commands) => render(commands, { colors }, () => {}));
    expect([...fetchAll(gpu, image).slice(0, 4)]).toEqual([0, 1, 0, 1]);
  }));
