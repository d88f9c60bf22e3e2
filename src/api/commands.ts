// Every table of command handlers. A command that is in none of them has no entry point.
import type { Commands, RecordedCommands } from '../abi/generated/commands.ts';
import { descriptorBufferCommands } from './descriptors/descriptor-buffer.ts';
import { pipelineLayoutCommands } from './descriptors/pipeline-layout.ts';
import { descriptorPoolCommands } from './descriptors/pool.ts';
import { setLayoutCommands } from './descriptors/set-layout.ts';
import { descriptorUpdateCommands } from './descriptors/updates.ts';
import { deviceCommands } from './device/device-commands.ts';
import { physicalDeviceCommands } from './device/physical-device-commands.ts';
import { privateDataCommands } from './device/private-data.ts';
import { bufferViewCommands } from './images/buffer-view.ts';
import { formatCommands } from './images/format-queries.ts';
import { imageCommands } from './images/image-commands.ts';
import { imageViewCommands } from './images/image-view.ts';
import { samplerCommands } from './images/sampler.ts';
import { ycbcrConversionCommands } from './images/ycbcr-conversion.ts';
import { graphicsCommands, recordedGraphicsCommands } from './graphics/commands.ts';
import { debugCommands, recordedDebugCommands } from './instance/debug.ts';
import { instanceCommands } from './instance/instance.ts';
import { bufferCommands } from './memory/buffer.ts';
import { memoryCommands } from './memory/device-memory.ts';
import { pipelineCacheCommands } from './pipelines/cache.ts';
import { computePipelineCommands } from './pipelines/compute-pipeline.ts';
import { dispatchCommands } from './pipelines/dispatch.ts';
import { pipelineCommands } from './pipelines/pipeline.ts';
import { shaderModuleCommands } from './pipelines/shader-module.ts';
import { calibrationCommands } from './queries/calibration.ts';
import { queryPoolCommands } from './queries/query-pool.ts';
import { recordedQueryCommands } from './queries/recorded.ts';
import { bindCommands } from './recording/bind.ts';
import {
  commandBufferCommands,
  recordedCommandBufferCommands,
} from './recording/command-buffer.ts';
import { commandPoolCommands } from './recording/command-pool.ts';
import { conditionalCommands } from './recording/conditional.ts';
import { inlineSetCommands } from './recording/inline-sets.ts';
import { eventCommands, recordedSyncCommands } from './sync/event.ts';
import { fenceCommands } from './sync/fence.ts';
import { semaphoreCommands } from './sync/semaphore.ts';
import { submitCommands } from './sync/submit.ts';
import { blitCommands } from './transfer/blits.ts';
import { bufferTransferCommands } from './transfer/buffer-transfers.ts';
import { clearCommands } from './transfer/clears.ts';
import { hostCopyCommands } from './transfer/host-copies.ts';
import { imageCopyCommands } from './transfer/image-copies.ts';
import type { Recorder } from './recorder.ts';
import { presentCommands } from './wsi/present.ts';
import { surfaceCommands } from './wsi/surface.ts';
import { swapchainCommands } from './wsi/swapchain.ts';

export const commands: Commands = {
  ...instanceCommands,
  ...debugCommands,
  ...graphicsCommands,
  ...surfaceCommands,
  ...swapchainCommands,
  ...presentCommands,
  ...bufferViewCommands,
  ...formatCommands,
  ...imageCommands,
  ...imageViewCommands,
  ...hostCopyCommands,
  ...samplerCommands,
  ...ycbcrConversionCommands,
  ...descriptorBufferCommands,
  ...pipelineLayoutCommands,
  ...descriptorPoolCommands,
  ...setLayoutCommands,
  ...descriptorUpdateCommands,
  ...deviceCommands,
  ...physicalDeviceCommands,
  ...privateDataCommands,
  ...bufferCommands,
  ...memoryCommands,
  ...pipelineCacheCommands,
  ...computePipelineCommands,
  ...pipelineCommands,
  ...shaderModuleCommands,
  ...calibrationCommands,
  ...queryPoolCommands,
  ...commandBufferCommands,
  ...commandPoolCommands,
  ...inlineSetCommands,
  ...eventCommands,
  ...fenceCommands,
  ...semaphoreCommands,
  ...submitCommands,
};

/** Handlers of vkCmd commands, which run when the command buffer's stream is replayed. */
export const recordedCommands: RecordedCommands<Recorder> = {
  ...recordedDebugCommands,
  ...recordedGraphicsCommands,
  ...blitCommands,
  ...bufferTransferCommands,
  ...clearCommands,
  ...imageCopyCommands,
  ...dispatchCommands,
  ...recordedQueryCommands,
  ...bindCommands,
  ...recordedCommandBufferCommands,
  ...conditionalCommands,
  ...recordedSyncCommands,
};
