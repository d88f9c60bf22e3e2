import { expect, test } from 'vitest';
import {
  createSampler,
  GpuBuffer,
  Image,
  struct,
  texture,
  vk,
  VkChromaLocation,
  VkFilter,
  VkFormat,
  VkImageAspect,
  VkImageCreate,
  VkImageLayout,
  VkImagePlaneMemoryRequirementsInfo,
  VkImageType,
  VkImageUsage,
  VkSamplerAddressMode,
  VkSamplerYcbcrConversionInfo,
  VkSamplerYcbcrModelConversion as Model,
  VkSamplerYcbcrRange,
  withGpu,
} from '../support/index.ts';
import { expectClose, probe } from './support.ts';

const { COLOR, PLANE_0, PLANE_1 } = VkImageAspect;
const NV12 = VkFormat.G8_B8R8_2PLANE_420_UNORM;

/** Samples the centres of the first row of an image of 4 by 2 texels. */
function sampleRow(
  format,
  planes: [aspect: number, width: number, height: number, bytes: number[]][],
  options,
) {
  return withGpu((gpu) => {
    const image = new Image(gpu, { width: 4, height: 2, format });
    for (const [aspect, width, height, bytes] of planes) {
      const { handle } = new GpuBuffer(gpu, Uint8Array.from(bytes));
      const region = {
        imageSubresource: image.subresource(0, aspect),
        imageExtent: { width, height, depth: 1 },
      };
      gpu.run((commands) =>
        vk.cmdCopyBufferToImage(commands, handle, image.handle, VkImageLayout.GENERAL, [region]),
      );
    }
    const conversion = gpu.own(
      vk.createSamplerYcbcrConversion(gpu.device, { format, ...options }),
      vk.destroySamplerYcbcrConversion,
    );
    const pNext = struct(VkSamplerYcbcrConversionInfo, { conversion });
    const edge = VkSamplerAddressMode.CLAMP_TO_EDGE;
    const sampler = createSampler(gpu, {
      pNext,
      addressModeU: edge,
      addressModeV: edge,
      addressModeW: edge,
    });
    return probe(gpu, {
      type: 'sampler2D',
      expression: 'textureLod(t, vec2((i + 0.5) / 4, 0.25), 0) * 255',
      descriptor: {
        ...texture(image.view({ pNext }), sampler),
        pImmutableSamplers: [sampler, sampler],
      },
      points: new Float32Array(16),
    });
  });
}

test.each([
  ['COSITED_EVEN', [0, 100, 200, 200]],
  ['MIDPOINT', [0, 50, 150, 200]],
])('%s chroma is interpolated between its samples', (location, blues) => {
  const luma = [10, 20, 30, 40];
  const texels = sampleRow(
    NV12,
    [
      [PLANE_0, 4, 2, [...luma, ...luma]],
      [PLANE_1, 2, 1, [0, 7, 200, 7]],
    ],
    { xChromaOffset: VkChromaLocation[location], chromaFilter: VkFilter.LINEAR },
  );
  expectClose(
    texels,
    luma.flatMap((green, x) => [7, green, blues[x], 255]),
    1e-3,
  );
});

test('packed narrow-range BT.601 converts to RGB', () => {
  const row = [16, 128, 235, 128, 81, 90, 81, 240];
  const texels = sampleRow(VkFormat.G8B8G8R8_422_UNORM, [[COLOR, 4, 2, [...row, ...row]]], {
    ycbcrModel: Model.YCBCR_601,
    ycbcrRange: VkSamplerYcbcrRange.ITU_NARROW,
  });
  const [black, white, red] = [
    [0, 0, 0, 255],
    [255, 255, 255, 255],
    [255, 0, 0, 255],
  ];
  const scaled = (values) => [...values].map((value) => value / 255);
  expectClose(scaled(texels), scaled([black, white, red, red].flat()), 1.5 / 255);
});

test("a disjoint plane's size is a multiple of its alignment", () =>
  withGpu((gpu) => {
    const info = {
      flags: VkImageCreate.DISJOINT,
      imageType: VkImageType._2D,
      format: NV12,
      extent: { width: 8, height: 8, depth: 1 },
      mipLevels: 1,
      arrayLayers: 1,
      samples: 1,
      usage: VkImageUsage.SAMPLED,
    };
    const image = gpu.own(vk.createImage(gpu.device, info), vk.destroyImage);
    const pNext = struct(VkImagePlaneMemoryRequirementsInfo, { planeAspect: PLANE_1 });
    const { size, alignment } = vk.getImageMemoryRequirements2(gpu.device, {
      pNext,
      image,
    }).memoryRequirements;
    expect(size % alignment).toBe(0);
  }));
