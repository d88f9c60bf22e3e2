// Bloom and tone mapping: from the scene's light to the picture's pixels.
import { VkImageUsage, VkSamplerAddressMode } from '../../abi/generated/vulkan.ts';
import {
  createSampler,
  graphicsPipeline,
  Image,
  render,
  texture,
  vk,
  type Gpu,
  type GraphicsState,
  type Recording,
} from '../../client/index.ts';
import { ADDITIVE } from './scene.ts';
import { loadShader } from './shaders.ts';

const BLOOM_LEVELS = 6;
const { CLAMP_TO_EDGE } = VkSamplerAddressMode;

export const CLAMPED = { addressModeU: CLAMP_TO_EDGE, addressModeV: CLAMP_TO_EDGE };
export const DRAWN_AND_SAMPLED = VkImageUsage.COLOR_ATTACHMENT | VkImageUsage.SAMPLED;

export function prepareFinish(gpu: Gpu, light: Image, output: Image): Recording[] {
  const sampler = createSampler(gpu, CLAMPED);
  const [vertex, blur, toneMap] = ['screen.vert', 'blur.frag', 'tone-map.frag'].map(loadShader);

  function pass(
    fragment: Uint32Array,
    sources: Image[],
    image: Image,
    state?: GraphicsState,
  ): Recording {
    const targets = { colors: [{ image }] };
    const descriptors = sources.map((source) => texture(source, sampler));
    const pipeline = graphicsPipeline(gpu, targets, { ...state, vertex, fragment, descriptors });
    return (commands) =>
      render(commands, targets, () => {
        pipeline.bind(commands);
        vk.cmdDraw(commands, 3, 1, 0, 0);
      });
  }

  // The light is blurred down a pyramid, and the levels are summed on the way back up.
  const pyramid = Array.from({ length: BLOOM_LEVELS }, (_, level) => {
    const size = light.extent(level + 1);
    return new Image(gpu, { ...size, format: light.format, usage: DRAWN_AND_SAMPLED });
  });
  const down = pyramid.map((image, level) => pass(blur, [pyramid[level - 1] ?? light], image));
  const up = pyramid.slice(1).map((image, level) => pass(blur, [image], pyramid[level], ADDITIVE));
  return [...down, ...up.reverse(), pass(toneMap, [light, pyramid[0]], output)];
}
