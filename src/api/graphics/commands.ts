import { shaderObjectCommands } from '../pipelines/shader-object.ts';
import { drawCommands } from './draws.ts';
import { dynamicStateCommands } from './dynamic-state.ts';
import { ignoredStateCommands } from './ignored-state.ts';
import { graphicsPipelineCommands } from './pipeline.ts';
import { renderPassInstanceCommands } from './render-pass-instance.ts';
import { renderPassCommands } from './render-pass.ts';
import { renderingCommands } from './rendering.ts';
import { transformFeedbackCommands } from './transform-feedback.ts';

export const graphicsCommands = {
  ...graphicsPipelineCommands,
  ...renderPassCommands,
  ...shaderObjectCommands,
};

export const recordedGraphicsCommands = {
  ...drawCommands,
  ...dynamicStateCommands,
  ...ignoredStateCommands,
  ...renderingCommands,
  ...renderPassInstanceCommands,
  ...transformFeedbackCommands,
};
