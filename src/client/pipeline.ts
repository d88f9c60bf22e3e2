import * as vk from '../abi/generated/client.ts';
import {
  VkPipelineBindPoint,
  VkShaderStage,
  type VkPipelineShaderStageCreateInfo,
} from '../abi/generated/vulkan.ts';
import type { Members } from '../abi/struct.ts';
import { createSet, createSetLayout, type Descriptor } from './descriptors.ts';
import type { Gpu } from './gpu.ts';

const PUSH_CONSTANT_BYTES = 128;

export interface PipelineOptions {
  /** Set 0, from binding 0. */
  descriptors?: Descriptor[];
  /** The 32-bit specialization constants, from id 0. */
  specialization?: Uint32Array | Int32Array | Float32Array;
  cache?: number;
}

/** A pipeline with its layout and its one descriptor set. */
export class Pipeline {
  readonly handle: number;
  readonly layout: number;
  readonly setLayout: number;
  private readonly set?: number;

  constructor(
    gpu: Gpu,
    private readonly bindPoint: VkPipelineBindPoint,
    { descriptors = [] }: PipelineOptions,
    create: (layout: number) => number,
  ) {
    this.setLayout = createSetLayout(gpu, descriptors);
    if (descriptors.length > 0) this.set = createSet(gpu, this.setLayout, descriptors);
    const layout = vk.createPipelineLayout(gpu.device, {
      pSetLayouts: [this.setLayout],
      pPushConstantRanges: [{ stageFlags: VkShaderStage.ALL, size: PUSH_CONSTANT_BYTES }],
    });
    this.layout = gpu.own(layout, vk.destroyPipelineLayout);
    this.handle = gpu.own(create(layout), vk.destroyPipeline);
  }

  bind(commands: number, dynamicOffsets: number[] = []): void {
    const { bindPoint, handle, layout, set } = this;
    vk.cmdBindPipeline(commands, bindPoint, handle);
    if (set) vk.cmdBindDescriptorSets(commands, bindPoint, layout, 0, [set], dynamicOffsets);
  }

  push(commands: number, constants: ArrayBufferView, offset = 0): void {
    vk.cmdPushConstants(commands, this.layout, VkShaderStage.ALL, offset, constants);
  }
}

export function createStage(
  gpu: Gpu,
  stage: VkShaderStage,
  code: Uint32Array,
  { specialization }: PipelineOptions,
): Members<VkPipelineShaderStageCreateInfo> {
  const module = vk.createShaderModule(gpu.device, { codeSize: code.byteLength, pCode: code });
  const pSpecializationInfo = specialization && {
    pMapEntries: [...specialization.keys()].map((id) => ({
      constantID: id,
      offset: id * 4,
      size: 4,
    })),
    dataSize: specialization.byteLength,
    pData: specialization,
  };
  gpu.own(module, vk.destroyShaderModule);
  return { stage, module, pName: 'main', pSpecializationInfo };
}

export function computePipeline(
  gpu: Gpu,
  code: Uint32Array,
  options: PipelineOptions = {},
): Pipeline {
  return new Pipeline(gpu, VkPipelineBindPoint.COMPUTE, options, (layout) => {
    const stage = createStage(gpu, VkShaderStage.COMPUTE, code, options);
    return vk.createComputePipelines(gpu.device, options.cache ?? 0, [{ stage, layout }])[0];
  });
}
