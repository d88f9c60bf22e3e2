import { afterAll, expect, test } from 'vitest';
import {
  createSampler,
  Image,
  openGpu,
  struct,
  texture,
  vk,
  VkBorderColor,
  VkFormat,
  VkImageLayout,
  VkImageUsage,
  VkImageViewMinLodCreateInfoEXT,
  VkPhysicalDeviceCustomBorderColorFeaturesEXT,
  VkPhysicalDeviceHostImageCopyFeatures,
  VkPhysicalDeviceImageViewMinLodFeaturesEXT,
  VkSamplerAddressMode,
  VkSamplerCustomBorderColorCreateInfoEXT,
} from '../support/index.ts';
import { probe } from './support.ts';

const { GENERAL } = VkImageLayout;
const gpu = openGpu({
  apiVersion: (1 << 22) | (4 << 12),
  extensions: ['VK_EXT_host_image_copy', 'VK_EXT_custom_border_color', 'VK_EXT_image_view_min_lod'],
  extensionFeatures: struct(VkPhysicalDeviceHostImageCopyFeatures, {
    pNext: struct(VkPhysicalDeviceCustomBorderColorFeaturesEXT, {
      pNext: struct(VkPhysicalDeviceImageViewMinLodFeaturesEXT, {}),
    }),
  }),
});
afterAll(() => gpu.destroy());

function sampleOnce(view: Image | number, sampler: number, expression: string) {
  const descriptor = texture(view, sampler);
  return [
    ...probe(gpu, { type: 'sampler2D', expression, descriptor, points: new Float32Array(4) }),
  ];
}

test('blocks that the host copies in are decoded', () => {
  const usage = VkImageUsage.SAMPLED | VkImageUsage.HOST_TRANSFER;
  const image = new Image(gpu, {
    width: 4,
    height: 4,
    format: VkFormat.BC1_RGB_UNORM_BLOCK,
    usage,
  });
  const greenBlock = Uint16Array.of(0x07e0, 0, 0, 0);
  const region = {
    pHostPointer: greenBlock,
    imageSubresource: image.subresource(),
    imageExtent: image.extent(),
  };
  vk.copyMemoryToImage(gpu.device, {
    dstImage: image.handle,
    dstImageLayout: GENERAL,
    pRegions: [region],
  });
  expect(sampleOnce(image, createSampler(gpu), 'textureLod(t, p.xy, 0)')).toEqual([0, 1, 0, 1]);
});

test('a custom border replaces only the channels that the format has', () => {
  const sampler = createSampler(gpu, {
    pNext: struct(VkSamplerCustomBorderColorCreateInfoEXT, {
      customBorderColor: { float32: [3, 4, 5, 6] },
    }),
    borderColor: VkBorderColor.FLOAT_CUSTOM_EXT,
    addressModeU: VkSamplerAddressMode.CLAMP_TO_BORDER,
  });
  const image = new Image(gpu, { width: 2, height: 2, format: VkFormat.R32G32_SFLOAT });
  expect(sampleOnce(image, sampler, 'textureLod(t, vec2(-2, 0), 0)')).toEqual([3, 4, 0, 1]);
});

test("a view's minimum LOD overrides the sampler's maximum", () => {
  const image = new Image(gpu, { width: 2, height: 1, levels: 2, format: VkFormat.R32_SFLOAT });
  image.upload(Float32Array.of(0, 0), 0).upload(Float32Array.of(8), 1);
  const view = image.view({ pNext: struct(VkImageViewMinLodCreateInfoEXT, { minLod: 0.25 }) });
  expect(sampleOnce(view, createSampler(gpu, { maxLod: 0 }), 'textureLod(t, p.xy, 0)')[0]).toBe(2);
});
