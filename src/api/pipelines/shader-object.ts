import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkResult,
  VkShaderCodeTypeEXT,
  type VkShaderCreateInfoEXT,
} from '../../abi/generated/vulkan.ts';
import { bytesAt, fillBytes, readU64, writeU64 } from '../../abi/memory.ts';
import type { Shader } from '../../shader/interface.ts';
import { loadShader } from '../../shader/load.ts';
import { PipelineLayout } from '../descriptors/pipeline-layout.ts';
import { DescriptorSetLayout } from '../descriptors/set-layout.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup, lookupOptional, VulkanObject } from '../object.ts';
import { ComputePipeline } from './compute-pipeline.ts';
import { decodeShaderBinary, encodeShaderBinary, type PortableSource } from './shader-binary.ts';
import { ShaderListener } from './shader-listener.ts';
import { checksBuffers, explainRefusal, readSpecialization, stageNamed } from './stage.ts';

function readSource(info: VkShaderCreateInfoEXT): PortableSource {
  const code = bytesAt(info.pCode, info.codeSize).slice();
  if (info.codeType === VkShaderCodeTypeEXT.SPIRV_EXT) {
    const words = new Uint32Array(code.buffer, 0, code.length >> 2);
    return {
      words,
      entryPoint: info.pName,
      specialization: readSpecialization(info.pSpecializationInfo),
    };
  }
  const source = decodeShaderBinary(code);
  if (source) return source;
  throw new VulkanError(
    VkResult.INCOMPATIBLE_SHADER_BINARY_EXT,
    'the shader binary is damaged, or not from Scoria',
  );
}

/** A shader on its own. Those that are bound together become a pipeline when they are first used. */
export class ShaderObject extends VulkanObject {
  readonly shader: Shader;
  readonly layout: PipelineLayout;
  readonly source: PortableSource;
  readonly robust: boolean;
  /** Frees the code that was built with this shader in it. */
  readonly cleanups = new Set<() => void>();
  private compute: ComputePipeline | undefined = undefined;

  constructor(device: Device, info: VkShaderCreateInfoEXT) {
    super();
    const stage = stageNamed(info.stage);
    this.source = readSource(info);
    this.robust = checksBuffers(device);
    const listener = new ShaderListener(device, stage, this.robust, this);
    const load = (): Shader =>
      loadShader({ ...this.source, stage, robustBuffers: this.robust, listener });
    this.shader = explainRefusal(() => `the ${stage} shader`, load);
    this.layout = new PipelineLayout(
      info.pSetLayouts.map((handle) => lookupOptional(DescriptorSetLayout, handle)),
    );
  }

  get computePipeline(): ComputePipeline {
    return (this.compute ??= new ComputePipeline(this.layout, this.shader));
  }

  protected override release(): void {
    this.compute?.destroy();
    for (const cleanup of this.cleanups) cleanup();
  }
}

export const shaderObjectCommands = {
  vkCreateShadersEXT(handle, count, infos, pAllocator, pShaders) {
    const device = lookup(Device, handle);
    fillBytes(pShaders, 0, count * 8);
    infos.forEach((info, index) => {
      createObject(pAllocator, pShaders + index * 8, () => new ShaderObject(device, info));
    });
  },

  vkDestroyShaderEXT: (_device, shader) => destroyObject(ShaderObject, shader),

  vkGetShaderBinaryDataEXT(_device, shader, pDataSize, pData) {
    const binary = encodeShaderBinary(lookup(ShaderObject, shader).source);
    if (pData && readU64(pDataSize) < binary.length) {
      writeU64(pDataSize, 0);
      return VkResult.INCOMPLETE;
    }
    writeU64(pDataSize, binary.length);
    if (pData) bytesAt(pData, binary.length).set(binary);
    return VkResult.SUCCESS;
  },
} satisfies Commands;
