// Binds pipelines, descriptor sets and push constants. These run for every draw.
import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { VkPipelineBindPoint, VkShaderStage } from '../../abi/generated/vulkan.ts';
import type { Bindings } from '../descriptors/bindings.ts';
import { DescriptorSet } from '../descriptors/set.ts';
import { GraphicsPipeline } from '../graphics/pipeline.ts';
import { lookup, lookupOptional } from '../object.ts';
import { ComputePipeline } from '../pipelines/compute-pipeline.ts';
import { ShaderObject } from '../pipelines/shader-object.ts';
import { bindPointsOf, type Recorder } from '../recorder.ts';

function bindSets(bindings: Bindings, first: number, handles: number[], offsets: number[]): void {
  let start = 0;
  for (let i = 0; i < handles.length; i++) {
    if (handles[i] === 0) continue;
    const set = lookup(DescriptorSet, handles[i]);
    bindings.bindSet(first + i, set.address, offsets, start);
    start += set.layout.dynamicCount;
  }
}

function bindBufferSets(
  recorder: Recorder,
  bindPoint: VkPipelineBindPoint,
  first: number,
  buffers: number[],
  offsets: number[],
): void {
  const bindings = recorder.bindingsAt(bindPoint);
  for (let i = 0; i < buffers.length; i++) {
    bindings.bindSet(first + i, recorder.descriptorBuffers[buffers[i]] + offsets[i]);
  }
}

function pushConstants(
  recorder: Recorder,
  stages: number,
  offset: number,
  size: number,
  values: number,
): void {
  if (stages & VkShaderStage.ALL_GRAPHICS) recorder.graphicsBindings.push(offset, size, values);
  if (stages & VkShaderStage.COMPUTE) recorder.compute.push(offset, size, values);
}

function bindCompute(recorder: Recorder, pipeline: ComputePipeline | undefined): void {
  if (pipeline) recorder.compute.useLayout(pipeline.layout);
  recorder.computePipeline = pipeline;
}

export const bindCommands = {
  vkCmdBindShadersEXT(recorder, _count, stages, handles) {
    stages.forEach((stage, index) => {
      const object = lookupOptional(ShaderObject, handles[index] ?? 0);
      if (stage === VkShaderStage.COMPUTE) bindCompute(recorder, object?.computePipeline);
      else recorder.graphics.bindShader(stage, object);
    });
  },

  vkCmdBindPipeline(recorder, bindPoint, handle) {
    if (bindPoint === VkPipelineBindPoint.COMPUTE) {
      bindCompute(recorder, lookup(ComputePipeline, handle));
    } else {
      recorder.graphics.bindPipeline(lookup(GraphicsPipeline, handle));
    }
  },

  vkCmdBindDescriptorSets(
    recorder,
    bindPoint,
    _layout,
    first,
    _count,
    sets,
    _offsetCount,
    offsets,
  ) {
    bindSets(recorder.bindingsAt(bindPoint), first, sets, offsets);
  },

  vkCmdBindDescriptorSets2(recorder, { stageFlags, firstSet, pDescriptorSets, pDynamicOffsets }) {
    for (const bindPoint of bindPointsOf(stageFlags)) {
      bindSets(recorder.bindingsAt(bindPoint), firstSet, pDescriptorSets, pDynamicOffsets);
    }
  },

  vkCmdBindDescriptorBuffersEXT(recorder, _count, pBindingInfos) {
    recorder.descriptorBuffers = pBindingInfos.map((info) => info.deviceAddress);
  },

  vkCmdSetDescriptorBufferOffsetsEXT(
    recorder,
    bindPoint,
    _layout,
    first,
    _count,
    buffers,
    offsets,
  ) {
    bindBufferSets(recorder, bindPoint, first, buffers, offsets);
  },

  vkCmdSetDescriptorBufferOffsets2EXT(
    recorder,
    { stageFlags, firstSet, pBufferIndices, pOffsets },
  ) {
    for (const bindPoint of bindPointsOf(stageFlags)) {
      bindBufferSets(recorder, bindPoint, firstSet, pBufferIndices, pOffsets);
    }
  },

  vkCmdPushConstants(recorder, _layout, stageFlags, offset, size, pValues) {
    pushConstants(recorder, stageFlags, offset, size, pValues);
  },

  vkCmdPushConstants2(recorder, { stageFlags, offset, size, pValues }) {
    pushConstants(recorder, stageFlags, offset, size, pValues);
  },
} satisfies RecordedCommands<Recorder>;
