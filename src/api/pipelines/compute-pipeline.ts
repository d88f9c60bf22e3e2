import type { Commands } from '../../abi/generated/commands.ts';
import type { VkComputePipelineCreateInfo } from '../../abi/generated/vulkan.ts';
import { settings } from '../../abi/settings.ts';
import { buildComputeRoutine } from '../../kernels/compute/routine.ts';
import { ImageKeyReader } from '../../kernels/image-keys.ts';
import type { Shader } from '../../shader/interface.ts';
import { PipelineLayout } from '../descriptors/pipeline-layout.ts';
import { Device } from '../device/device.ts';
import { lookup } from '../object.ts';
import { createPipelines, Pipeline } from './pipeline.ts';
import { explainRefusal, loadStage } from './stage.ts';

export class ComputePipeline extends Pipeline {
  private readonly imageKeys: ImageKeyReader;

  constructor(
    layout: PipelineLayout,
    readonly shader: Shader,
  ) {
    super(layout);
    this.imageKeys = new ImageKeyReader([this.shader], this.layout);
  }

  override precompile(): void {
    if (this.imageKeys.isEmpty) this.routineFor([]);
  }

  /** The routine for the images in the bound sets. It is compiled when a dispatch first needs it. */
  routineFor(sets: ArrayLike<number>): number {
    const imageKeys = this.imageKeys.read(sets);
    return this.routines.get(imageKeys.cacheKey, () => {
      const options = { layout: this.layout, imageKeys, pollAbort: settings.timeout > 0 };
      return explainRefusal(
        () => `${this}`,
        () => buildComputeRoutine(this.shader, options),
      );
    });
  }
}

export const computePipelineCommands = {
  vkCreateComputePipelines(handle, cache, _count, pCreateInfos, pAllocator, pPipelines) {
    const device = lookup(Device, handle);
    const construct = (info: VkComputePipelineCreateInfo): Pipeline =>
      new ComputePipeline(lookup(PipelineLayout, info.layout), loadStage(device, info.stage, info));
    return createPipelines(cache, pCreateInfos, pAllocator, pPipelines, construct);
  },
} satisfies Commands;
