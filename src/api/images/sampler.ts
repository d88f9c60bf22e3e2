import { allocate, free } from '../../abi/allocation.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkBorderColor,
  VkCompareOp,
  VkFilter,
  VkSamplerCreate,
  type VkSamplerCreateInfo,
  VkSamplerCustomBorderColorCreateInfoEXT,
  VkSamplerMipmapMode,
  VkSamplerReductionMode,
  VkSamplerReductionModeCreateInfo,
} from '../../abi/generated/vulkan.ts';
import {
  MAX_ANISOTROPY,
  MAX_LOD_BIAS,
  packSamplerKey,
  SamplerLayout,
  type SamplerState,
} from '../../kernels/image/state.ts';
import { writeRecord } from '../../kernels/records.ts';
import { createObject, destroyObject, VulkanObject } from '../object.ts';

const FLOAT_ONE = 0x3f800000;

function borderBits(info: VkSamplerCreateInfo): number[] | undefined {
  switch (info.borderColor) {
    case VkBorderColor.FLOAT_OPAQUE_BLACK:
      return [0, 0, 0, FLOAT_ONE];
    case VkBorderColor.INT_OPAQUE_BLACK:
      return [0, 0, 0, 1];
    case VkBorderColor.FLOAT_OPAQUE_WHITE:
      return [FLOAT_ONE, FLOAT_ONE, FLOAT_ONE, FLOAT_ONE];
    case VkBorderColor.INT_OPAQUE_WHITE:
      return [1, 1, 1, 1];
    case VkBorderColor.FLOAT_CUSTOM_EXT:
    case VkBorderColor.INT_CUSTOM_EXT:
      return info.next(VkSamplerCustomBorderColorCreateInfoEXT)?.customBorderColor.uint32;
    default:
      return [0, 0, 0, 0];
  }
}

function readState(info: VkSamplerCreateInfo): SamplerState {
  const linearMip = info.mipmapMode === VkSamplerMipmapMode.LINEAR;
  const reduction = info.next(VkSamplerReductionModeCreateInfo)?.reductionMode;
  return {
    linearMag: info.magFilter === VkFilter.LINEAR,
    linearMin: info.minFilter === VkFilter.LINEAR,
    linearMip,
    mipmapped: info.maxLod > (linearMip ? 0 : 0.5),
    addressModes: [info.addressModeU, info.addressModeV, info.addressModeW],
    compareOp: info.compareEnable ? info.compareOp : VkCompareOp.NEVER,
    reduction: reduction ?? VkSamplerReductionMode.WEIGHTED_AVERAGE,
    anisotropic: info.anisotropyEnable && info.maxAnisotropy > 1,
    unnormalized: info.unnormalizedCoordinates,
    seamless: !(info.flags & VkSamplerCreate.NON_SEAMLESS_CUBE_MAP_EXT),
  };
}

export class Sampler extends VulkanObject {
  /** The address of its SamplerLayout record. */
  readonly record: number;
  readonly key: number;

  constructor(info: VkSamplerCreateInfo) {
    super();
    this.key = packSamplerKey(readState(info));
    this.record = writeRecord(SamplerLayout, allocate(SamplerLayout.size), {
      bias: Math.min(Math.max(info.mipLodBias, -MAX_LOD_BIAS), MAX_LOD_BIAS),
      minLod: info.minLod,
      maxLod: info.maxLod,
      maxAnisotropy: Math.min(info.maxAnisotropy, MAX_ANISOTROPY),
      border: borderBits(info),
    });
  }

  protected override release(): void {
    free(this.record);
  }
}

export const samplerCommands = {
  vkCreateSampler(_device, pCreateInfo, pAllocator, pSampler) {
    createObject(pAllocator, pSampler, () => new Sampler(pCreateInfo));
  },

  vkDestroySampler(_device, sampler) {
    destroyObject(Sampler, sampler);
  },
} satisfies Commands;
