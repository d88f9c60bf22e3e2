import type { Commands } from '../../abi/generated/commands.ts';
import type { VkShaderModuleCreateInfo } from '../../abi/generated/vulkan.ts';
import { createObject, destroyObject, VulkanObject } from '../object.ts';

/** Holds SPIR-V as it came. It is read when a pipeline names an entry point. */
export class ShaderModule extends VulkanObject {
  readonly words: Uint32Array;

  constructor(info: VkShaderModuleCreateInfo) {
    super();
    this.words = info.pCode.slice();
  }
}

export const shaderModuleCommands = {
  vkCreateShaderModule(_device, pCreateInfo, pAllocator, pShaderModule) {
    createObject(pAllocator, pShaderModule, () => new ShaderModule(pCreateInfo));
  },

  vkDestroyShaderModule(_device, shaderModule) {
    destroyObject(ShaderModule, shaderModule);
  },
} satisfies Commands;
