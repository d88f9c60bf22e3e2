import type { RecordedCommands } from '../../abi/generated/commands.ts';
import {
  VkImageAspect,
  VkProvokingVertexModeEXT,
  VkStencilFace,
  VkTessellationDomainOrigin,
} from '../../abi/generated/vulkan.ts';
import type { CodeState, PerFace, ValueState } from '../../queue/graphics/draw-state.ts';
import type { Recorder } from '../recorder.ts';
import { attributesOf, blendEquationsOf, replaced, stridesOf, viewportOf } from './state-values.ts';
import { rectangleOf } from './subpass.ts';

type Setter<Value> = (recorder: Recorder, value: Value) => void;

function code<Name extends keyof CodeState>(name: Name): Setter<CodeState[Name]> {
  return ({ graphics }, value) => graphics.draws.setCode(name, value);
}

function value<Name extends keyof ValueState>(name: Name): Setter<ValueState[Name]> {
  return ({ graphics }, given) => graphics.draws.setValue(name, given);
}

function withFaces<T>(old: PerFace<T>, faces: number, given: T): PerFace<T> {
  return {
    front: faces & VkStencilFace.FRONT ? given : old.front,
    back: faces & VkStencilFace.BACK ? given : old.back,
  };
}

function stencilValue(name: `stencil${'CompareMask' | 'WriteMask' | 'Reference'}`) {
  return ({ graphics: { draws } }: Recorder, faces: number, given: number): void =>
    draws.setValue(name, withFaces(draws.values[name], faces, given));
}

export const dynamicStateCommands = {
  vkCmdSetPrimitiveTopology: code('topology'),
  vkCmdSetPrimitiveRestartEnable: code('primitiveRestart'),
  vkCmdSetPatchControlPointsEXT: code('patchSize'),
  vkCmdSetRasterizationStreamEXT: code('rasterizationStream'),
  vkCmdSetRasterizerDiscardEnable: code('rasterizerDiscard'),
  vkCmdSetPolygonModeEXT: code('polygonMode'),
  vkCmdSetLineRasterizationModeEXT: code('lineMode'),
  vkCmdSetDepthClampEnableEXT: code('depthClamp'),
  vkCmdSetDepthClipEnableEXT: code('depthClip'),
  vkCmdSetDepthClipNegativeOneToOneEXT: code('negativeDepth'),
  vkCmdSetDepthBiasEnable: code('depthBiasEnable'),
  vkCmdSetRasterizationSamplesEXT: code('samples'),
  vkCmdSetAlphaToCoverageEnableEXT: code('alphaToCoverage'),
  vkCmdSetAlphaToOneEnableEXT: code('alphaToOne'),
  vkCmdSetDepthTestEnable: code('depthTest'),
  vkCmdSetDepthWriteEnable: code('depthWrite'),
  vkCmdSetDepthCompareOp: code('depthCompare'),
  vkCmdSetDepthBoundsTestEnable: code('depthBoundsTest'),
  vkCmdSetStencilTestEnable: code('stencilTest'),
  vkCmdSetLogicOpEnableEXT: code('logicOpEnable'),
  vkCmdSetLogicOpEXT: code('logicOp'),
  vkCmdSetCullMode: value('cullMode'),
  vkCmdSetFrontFace: value('frontFace'),
  vkCmdSetLineWidth: value('lineWidth'),
  vkCmdSetBlendConstants: value('blendConstants'),
  vkCmdSetStencilCompareMask: stencilValue('stencilCompareMask'),
  vkCmdSetStencilWriteMask: stencilValue('stencilWriteMask'),
  vkCmdSetStencilReference: stencilValue('stencilReference'),

  vkCmdSetViewport({ graphics: { draws } }, first, _count, viewports) {
    draws.setValue('viewports', replaced(draws.values.viewports, first, viewports.map(viewportOf)));
  },
  vkCmdSetViewportWithCount({ graphics: { draws } }, count, viewports) {
    draws.setValue('viewports', viewports.map(viewportOf));
    draws.setValue('viewportCount', count);
  },
  vkCmdSetScissor({ graphics: { draws } }, first, _count, scissors) {
    draws.setValue('scissors', replaced(draws.values.scissors, first, scissors.map(rectangleOf)));
  },
  vkCmdSetScissorWithCount({ graphics: { draws } }, _count, scissors) {
    draws.setValue('scissors', scissors.map(rectangleOf));
  },
  vkCmdSetDepthBias({ graphics: { draws } }, constant, clamp, slope) {
    draws.setValue('depthBias', { constant, slope, clamp });
  },
  vkCmdSetDepthBounds({ graphics: { draws } }, low, high) {
    draws.setValue('depthBounds', [low, high]);
  },
  vkCmdSetStencilOp({ graphics: { draws } }, faces, failOp, passOp, depthFailOp, compareOp) {
    const face = { failOp, passOp, depthFailOp, compareOp };
    draws.setCode('stencilOps', withFaces(draws.code.stencilOps, faces, face));
  },
  vkCmdSetSampleMaskEXT({ graphics: { draws } }, _samples, words) {
    draws.setCode('sampleMask', words[0] ?? -1);
  },
  vkCmdSetProvokingVertexModeEXT({ graphics: { draws } }, mode) {
    draws.setCode('provokingLast', mode === VkProvokingVertexModeEXT.LAST_VERTEX_EXT);
  },
  vkCmdSetTessellationDomainOriginEXT({ graphics: { draws } }, origin) {
    draws.setCode('lowerLeftDomain', origin === VkTessellationDomainOrigin.LOWER_LEFT);
  },
  vkCmdSetAttachmentFeedbackLoopEnableEXT({ graphics: { draws } }, aspects) {
    draws.setCode('depthFeedback', (aspects & (VkImageAspect.DEPTH | VkImageAspect.STENCIL)) !== 0);
  },
  vkCmdSetColorWriteEnableEXT({ graphics: { draws } }, _count, enables) {
    draws.setCode('writeEnables', enables);
  },
  vkCmdSetColorBlendEnableEXT({ graphics: { draws } }, first, _count, enables) {
    draws.setCode('blendEnables', replaced(draws.code.blendEnables, first, enables));
  },
  vkCmdSetColorBlendEquationEXT({ graphics: { draws } }, first, _count, equations) {
    const given = equations.map(blendEquationsOf);
    draws.setCode('blendEquations', replaced(draws.code.blendEquations, first, given));
  },
  vkCmdSetColorWriteMaskEXT({ graphics: { draws } }, first, _count, masks) {
    draws.setCode('writeMasks', replaced(draws.code.writeMasks, first, masks));
  },
  vkCmdSetVertexInputEXT({ graphics: { draws } }, _bindingCount, bindings, _count, attributes) {
    draws.setCode('attributes', attributesOf(attributes, bindings, bindings));
    draws.setValue('strides', stridesOf(bindings));
  },
} satisfies RecordedCommands<Recorder>;
