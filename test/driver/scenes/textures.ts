// Sampling.
import {
  createSampler,
  Image,
  texture,
  VkBorderColor,
  VkCompareOp,
  VkComponentSwizzle,
  VkFilter,
  VkFormat,
  VkImageCreate,
  VkSamplerAddressMode,
  VkSamplerMipmapMode,
  type Gpu,
  type ImageOptions,
  type Tolerance,
} from '../../support/index.ts';
import { drawn, wavyImage, type Scenes } from './scene.ts';

interface Sampling extends Tolerance {
  /** A GLSL expression of `image`, and of `uv`, which runs from 0 to 1 over the target. */
  lookup: string;
  type?: string;
  image?: (gpu: Gpu) => Image | number;
  sampler?: Parameters<typeof createSampler>[1];
}

const wavy = (options?: Partial<ImageOptions>) => (gpu: Gpu) =>
  wavyImage(gpu, { width: 16, height: 12, ...options });

/** Each level is a flat grey, lighter than the one before, so a pixel shows its level of detail. */
function greyLevels(gpu: Gpu): Image {
  const image = new Image(gpu, { width: 128, height: 128, levels: 'all' });
  for (let level = 0; level < image.levels; level++) {
    image.upload(new Uint8Array(4 * (128 >> level) ** 2).fill(32 * level), level);
  }
  return image;
}

function depthRamp(gpu: Gpu): Image {
  const depths = Float32Array.from({ length: 64 }, (_, index) => ((index * 23) % 64) / 64);
  return new Image(gpu, { width: 8, height: 8, format: VkFormat.D32_SFLOAT }).upload(depths);
}

function sampled({ lookup, type = 'sampler2D', image = wavy(), sampler, ...tolerance }: Sampling) {
  const fragment = `
    layout(binding = 0) uniform ${type} image;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(${lookup}); }`;
  return drawn(
    (gpu) => ({ fragment, descriptors: [texture(image(gpu), createSampler(gpu, sampler))] }),
    { channel: 3, ...tolerance },
  );
}

const addressed = (mode: VkSamplerAddressMode) =>
  sampled({
    lookup: 'texture(image, uv * 3.3 - 1.2)',
    sampler: {
      addressModeU: mode,
      addressModeV: mode,
      borderColor: VkBorderColor.FLOAT_OPAQUE_WHITE,
    },
  });

const RECEDING_FLOOR = 'texture(image, vec2(uv.x - 0.5, 0.3) / (0.06 + uv.y))';
/** A quarter of a level: Vulkan lets a driver approximate the level of detail. */
const LEVEL_OF_DETAIL = { image: greyLevels, channel: 8, outliers: 0.03 };
/** A coordinate on the border between two texels may round to either. */
const TEXEL_BORDERS = { outliers: 0.02 };
const { B, R, ONE, G } = VkComponentSwizzle;

export const textureScenes: Scenes = {
  'nearest filtering': sampled({
    lookup: 'texture(image, uv * 1.3)',
    sampler: { magFilter: VkFilter.NEAREST, minFilter: VkFilter.NEAREST },
    ...TEXEL_BORDERS,
  }),
  'bilinear filtering that repeats': addressed(VkSamplerAddressMode.REPEAT),
  'bilinear filtering that mirrors': addressed(VkSamplerAddressMode.MIRRORED_REPEAT),
  'bilinear filtering up to the edge': addressed(VkSamplerAddressMode.CLAMP_TO_EDGE),
  'bilinear filtering into the border': addressed(VkSamplerAddressMode.CLAMP_TO_BORDER),
  'the level of detail across a floor': sampled({ lookup: RECEDING_FLOOR, ...LEVEL_OF_DETAIL }),
  'a biased and clamped level of detail': sampled({
    lookup: RECEDING_FLOOR,
    sampler: { mipLodBias: 1.5, minLod: 1, maxLod: 4.5 },
    ...LEVEL_OF_DETAIL,
  }),
  'an explicit level, nearest': sampled({
    lookup: 'textureLod(image, uv, uv.x * 8.1)',
    sampler: { mipmapMode: VkSamplerMipmapMode.NEAREST },
    ...LEVEL_OF_DETAIL,
  }),
  'explicit gradients': sampled({
    lookup: 'textureGrad(image, uv, vec2(uv.x * 0.3, 0), vec2(0, uv.y * 0.1))',
    ...LEVEL_OF_DETAIL,
  }),
  'trilinear filtering of generated mipmaps': sampled({
    lookup: 'textureLod(image, uv * 2.0, uv.x * 5.0)',
    image: (gpu) => wavyImage(gpu, { width: 64, height: 32, levels: 'all' }).generateMipmaps(),
    channel: 5,
  }),
  'an sRGB texture': sampled({
    lookup: 'texture(image, uv)',
    image: wavy({ format: VkFormat.R8G8B8A8_SRGB }),
  }),
  'a swizzled view': sampled({
    lookup: 'texture(image, uv)',
    image: (gpu) => wavy()(gpu).view({ components: { r: B, g: R, b: ONE, a: G } }),
  }),
  'texel fetches with an offset': sampled({
    lookup: 'texelFetchOffset(image, ivec2(gl_FragCoord.xy) / 14, 0, ivec2(3, 1))',
  }),
  'a gather': sampled({ lookup: 'textureGather(image, uv * 1.1, 2)', ...TEXEL_BORDERS }),
  'an array texture': sampled({
    type: 'sampler2DArray',
    lookup: 'texture(image, vec3(uv * 2.0, floor(gl_FragCoord.x / 20.0) - 1.0))',
    image: wavy({ layers: 5 }),
  }),
  'a volume texture': sampled({
    type: 'sampler3D',
    lookup: 'texture(image, vec3(uv, uv.x + uv.y))',
    image: wavy({ depth: 7 }),
    channel: 4,
  }),
  'a seamless cube map': sampled({
    type: 'samplerCube',
    lookup: 'texture(image, vec3(sin(uv.x * 6.3), 4.0 * uv.y - 2.0, cos(uv.x * 6.3)))',
    image: wavy({ height: 16, layers: 6, flags: VkImageCreate.CUBE_COMPATIBLE }),
    outliers: 0.004,
  }),
  'filtered depth comparison': sampled({
    type: 'sampler2DShadow',
    lookup: 'texture(image, vec3(uv, 0.49))',
    image: depthRamp,
    sampler: { compareEnable: true, compareOp: VkCompareOp.LESS },
  }),
};
