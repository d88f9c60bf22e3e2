import { onTestFinished } from 'vitest';
import {
  CommandError,
  createStage,
  glsl,
  type Gpu,
  type GpuOptions,
  openGpu,
  vk,
  VkPipelineBindPoint,
  VkResult,
  VkShaderStage,
} from '../support/index.ts';

export const { COMPUTE } = VkPipelineBindPoint;

/** A device for this test alone. */
export function gpuWith(options: GpuOptions): Gpu {
  const gpu = openGpu(options);
  onTestFinished(() => gpu.destroy());
  return gpu;
}

/** The name of the code that a command fails with. */
export function failureOf(command: () => unknown): string {
  try {
    command();
    return 'no error';
  } catch (error) {
    if (error instanceof CommandError) return VkResult[error.result];
    throw error;
  }
}

export function pipelineWithLayout(gpu: Gpu, layout: number, shader: string): number {
  const stage = createStage(gpu, VkShaderStage.COMPUTE, glsl('comp', shader), {});
  const [pipeline] = vk.createComputePipelines(gpu.device, 0, [{ stage, layout }]);
  return gpu.own(pipeline, vk.destroyPipeline);
}
