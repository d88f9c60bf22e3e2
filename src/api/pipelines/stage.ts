import { VulkanError } from '../../abi/error.ts';
import {
  VkPipelineCreate,
  VkPipelineRobustnessBufferBehavior,
  VkPipelineRobustnessCreateInfo,
  type VkPipelineShaderStageCreateInfo,
  VkResult,
  VkShaderModuleCreateInfo,
  VkShaderStage,
  type VkSpecializationInfo,
} from '../../abi/generated/vulkan.ts';
import { bytesAt } from '../../abi/memory.ts';
import { ShaderError } from '../../shader/error.ts';
import type { Shader, Stage } from '../../shader/interface.ts';
import { loadShader } from '../../shader/load.ts';
import type { Device } from '../device/device.ts';
import { lookup } from '../object.ts';
import { type PipelineCreateInfo, pipelineFlags } from './pipeline.ts';
import { ShaderListener } from './shader-listener.ts';
import { ShaderModule } from './shader-module.ts';

const STAGES: Partial<Record<VkShaderStage, Stage>> = {
  [VkShaderStage.VERTEX]: 'vertex',
  [VkShaderStage.TESSELLATION_CONTROL]: 'control',
  [VkShaderStage.TESSELLATION_EVALUATION]: 'evaluation',
  [VkShaderStage.GEOMETRY]: 'geometry',
  [VkShaderStage.FRAGMENT]: 'fragment',
  [VkShaderStage.COMPUTE]: 'compute',
};

export function stageNamed(flag: VkShaderStage): Stage {
  const stage = STAGES[flag];
  if (stage) return stage;
  const message = `the shader stage ${VkShaderStage[flag] ?? flag} is not supported`;
  throw new VulkanError(VkResult.ERROR_FEATURE_NOT_PRESENT, message);
}

export function readSpecialization(info: VkSpecializationInfo | null): Map<number, Uint8Array> {
  const constants = new Map<number, Uint8Array>();
  if (!info) return constants;
  const data = bytesAt(info.pData, info.dataSize);
  for (const { constantID, offset, size } of info.pMapEntries) {
    constants.set(constantID, data.slice(offset, offset + size));
  }
  return constants;
}

/** `behaviors` are those that a pipeline asks for, if it asks. */
export function checksBuffers(
  device: Device,
  behaviors = [VkPipelineRobustnessBufferBehavior.DEVICE_DEFAULT],
): boolean {
  const { DEVICE_DEFAULT, DISABLED } = VkPipelineRobustnessBufferBehavior;
  // A null descriptor is an empty range.
  if (device.features.has('nullDescriptor')) return true;
  return behaviors.some((behavior) =>
    behavior === DEVICE_DEFAULT ? device.features.has('robustBufferAccess') : behavior !== DISABLED,
  );
}

/** The refusal of a shader becomes a Vulkan error that names `subject`. Other errors stay. */
export function explained(error: unknown, subject: string): unknown {
  if (!(error instanceof ShaderError)) return error;
  return new VulkanError(VkResult.ERROR_UNKNOWN, `${subject}: ${error.message}`);
}

export function explainRefusal<T>(subject: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explained(error, subject());
  }
}

/** `pipelineInfo` is the create info around the stage, whose robustness is the stage's default. */
export function loadStage(
  device: Device,
  info: VkPipelineShaderStageCreateInfo,
  pipelineInfo: PipelineCreateInfo,
): Shader {
  const stage = stageNamed(info.stage);
  const inline = info.module === 0 && info.next(VkShaderModuleCreateInfo);
  const module = inline ? new ShaderModule(inline) : lookup(ShaderModule, info.module);
  const robustness =
    info.next(VkPipelineRobustnessCreateInfo) ?? pipelineInfo.next(VkPipelineRobustnessCreateInfo);
  const source = {
    words: module.words,
    entryPoint: info.pName,
    stage,
    specialization: readSpecialization(info.pSpecializationInfo),
    robustBuffers: checksBuffers(
      device,
      robustness ? [robustness.storageBuffers, robustness.uniformBuffers] : undefined,
    ),
    viewIsDevice: !!(pipelineFlags(pipelineInfo) & VkPipelineCreate.VIEW_INDEX_FROM_DEVICE_INDEX),
  };
  const subject = (): string => `the ${stage} shader${inline ? '' : ` in ${module}`}`;
  const listener = new ShaderListener(device, stage, source.robustBuffers);
  return explainRefusal(subject, () => loadShader({ ...source, listener }));
}
