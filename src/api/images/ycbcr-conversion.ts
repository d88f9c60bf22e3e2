import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkChromaLocation,
  VkFilter,
  type VkSamplerYcbcrConversionCreateInfo,
  VkSamplerYcbcrRange,
} from '../../abi/generated/vulkan.ts';
import type { YcbcrState } from '../../kernels/image/state.ts';
import { createObject, destroyObject, VulkanObject } from '../object.ts';
import { readSwizzle } from './swizzle.ts';

/** A view and its sampler name the same conversion, so the view alone applies it. */
export class SamplerYcbcrConversion extends VulkanObject {
  readonly state: YcbcrState;
  readonly swizzle: readonly number[];

  constructor(info: VkSamplerYcbcrConversionCreateInfo) {
    super();
    this.swizzle = readSwizzle(info.components);
    this.state = {
      model: info.ycbcrModel,
      narrowRange: info.ycbcrRange === VkSamplerYcbcrRange.ITU_NARROW,
      cosited: [info.xChromaOffset, info.yChromaOffset].map(
        (offset) => offset === VkChromaLocation.COSITED_EVEN,
      ),
      linearChroma: info.chromaFilter === VkFilter.LINEAR,
    };
  }
}

export const ycbcrConversionCommands = {
  vkCreateSamplerYcbcrConversion(_device, pCreateInfo, pAllocator, pYcbcrConversion) {
    createObject(pAllocator, pYcbcrConversion, () => new SamplerYcbcrConversion(pCreateInfo));
  },

  vkDestroySamplerYcbcrConversion(_device, ycbcrConversion) {
    destroyObject(SamplerYcbcrConversion, ycbcrConversion);
  },
} satisfies Commands;
