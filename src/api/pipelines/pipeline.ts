import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkAllocationCallbacks,
  VkPipelineCreateFlags2CreateInfo,
  VkPipelineCreate,
  VkPipelineCreationFeedback,
  VkPipelineCreationFeedbackCreateInfo,
  VkPipelineCreationFeedbackFlags,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { fillBytes } from '../../abi/memory.ts';
import { native } from '../../abi/native.ts';
import { settings } from '../../abi/settings.ts';
import type { Struct } from '../../abi/struct.ts';
import { RoutineCache } from '../../queue/routines.ts';
import type { PipelineLayout } from '../descriptors/pipeline-layout.ts';
import { createObject, destroyObject, lookupOptional, VulkanObject } from '../object.ts';
import { PipelineCache } from './cache.ts';
import { owningShaders } from './shader-listener.ts';

export abstract class Pipeline extends VulkanObject {
  /** The pipeline's code, which is freed with it. */
  readonly routines: RoutineCache = new RoutineCache(this);

  constructor(readonly layout: PipelineLayout) {
    super();
  }

  /** Compiles its code now, if the create info decides what that will be. */
  abstract precompile(info: PipelineCreateInfo): void;

  protected override release(): void {
    this.routines.dispose();
  }
}

export type PipelineCreateInfo = Struct & { readonly flags: number };

/** The low 32 bits are those of VkPipelineCreate, whichever way they were given. */
export function pipelineFlags(info: PipelineCreateInfo): number {
  return info.next(VkPipelineCreateFlags2CreateInfo)?.flags ?? info.flags;
}

function giveFeedback(info: PipelineCreateInfo, flags: number, duration: number): void {
  const feedback = info.next(VkPipelineCreationFeedbackCreateInfo);
  if (!feedback) return;
  feedback.pPipelineCreationFeedback?.assign({ flags, duration });
  // Stages are not timed apart.
  const stageBytes = feedback.pipelineStageCreationFeedbackCount * VkPipelineCreationFeedback.size;
  fillBytes(feedback.pPipelineStageCreationFeedbacks, 0, stageBytes);
}

/** Some programs save the cache before they use its pipelines. */
function fillCache(cache: PipelineCache, pipeline: Pipeline, info: PipelineCreateInfo): void {
  pipeline.routines.store = cache.entries;
  // A dump is named after the pipeline, which has no name yet.
  if (settings.dump) return;
  try {
    pipeline.precompile(info);
  } catch {
    // The pipeline stands. The first command that needs its code meets the fault again, and reports it.
  }
}

/**
 * The body of a vkCreate…Pipelines command. A pipeline that fails gets a null handle, the others
 * are still made, and the first error is the command's.
 */
export function createPipelines<Info extends PipelineCreateInfo>(
  pipelineCache: number,
  infos: readonly Info[],
  pAllocator: VkAllocationCallbacks | null,
  pPipelines: number,
  construct: (info: Info) => Pipeline,
): VkResult {
  fillBytes(pPipelines, 0, infos.length * 8);
  const cache = lookupOptional(PipelineCache, pipelineCache);
  const errors: unknown[] = [];
  let result = VkResult.SUCCESS;
  for (const [index, info] of infos.entries()) {
    const flags = pipelineFlags(info);
    const start = native.now();
    let created = false;
    try {
      if (flags & VkPipelineCreate.FAIL_ON_PIPELINE_COMPILE_REQUIRED) {
        result = VkResult.PIPELINE_COMPILE_REQUIRED;
      } else {
        const pipeline = createObject(pAllocator, pPipelines + index * 8, () =>
          owningShaders(() => construct(info)),
        );
        if (cache) fillCache(cache, pipeline, info);
        created = true;
      }
    } catch (error) {
      errors.push(error);
    }
    giveFeedback(info, created ? VkPipelineCreationFeedbackFlags.VALID : 0, native.now() - start);
    if (!created && flags & VkPipelineCreate.EARLY_RETURN_ON_FAILURE) break;
  }
  if (errors.length > 0) throw errors[0];
  return result;
}

export const pipelineCommands = {
  vkDestroyPipeline(_device, pipeline) {
    destroyObject(Pipeline, pipeline);
  },
} satisfies Commands;
