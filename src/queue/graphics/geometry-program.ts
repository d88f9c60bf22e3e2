// Chains the stages before set-up, and works out how much memory a batch of them can need.
import { LANES } from '../../ir/types.ts';
import { buildAssembler, buildRestartFinder } from '../../kernels/graphics/geometry/assemble.ts';
import { buildCapture } from '../../kernels/graphics/geometry/capture.ts';
import { CORNER_BYTES, cornerBytes } from '../../kernels/graphics/geometry/corners.ts';
import {
  amplification,
  buildGeometryShading,
} from '../../kernels/graphics/geometry/geometry-shading.ts';
import { describeTopology } from '../../kernels/graphics/geometry/topology.ts';
import { buildVertexShading } from '../../kernels/graphics/geometry/vertex-shading.ts';
import { BATCH_PRIMITIVES } from '../../kernels/graphics/limits.ts';
import { type Shape, SHAPE_CORNERS } from '../../kernels/graphics/state.ts';
import { PatchRecords } from '../../kernels/graphics/tessellation/patch.ts';
import {
  buildControlShading,
  buildEvaluationShading,
} from '../../kernels/graphics/tessellation/shading.ts';
import {
  buildPatchMeasure,
  buildTessellator,
  tessellatedShape,
} from '../../kernels/graphics/tessellation/tessellator.ts';
import { VertexLayout } from '../../kernels/graphics/vertex-layout.ts';
import type { Shader } from '../../shader/interface.ts';
import type { ProgramFields, ProgramRequest } from './program.ts';
import { sharedStage } from './stage-compiler.ts';

/** About how many vertices a batch of patches takes, and how many a geometry shader's batch may emit. */
const PATCH_BATCH_VERTICES = 128;
const EMITTED_BATCH_VERTICES = 1024;

/** The stages so far, and what they give for each primitive that a batch starts with. */
export interface Chain {
  readonly stages: readonly number[];
  readonly shape: Shape;
  readonly corners: number;
  readonly layout: VertexLayout;
  readonly primitives: number;
  readonly batchPrimitives: number;
  readonly step: number;
  readonly cornerBytes: number;
  readonly vertexBytes: number;
  readonly spareVertexBytes: number;
}

export interface GeometryProgram {
  readonly chain: Chain;
  readonly fields: ProgramFields;
  readonly patchFields: ProgramFields | null;
  readonly bindings: readonly number[];
}

function lastShader({ shaders }: ProgramRequest): Shader {
  return shaders.geometry ?? (shaders.control && shaders.evaluation) ?? shaders.vertex;
}

function outputLayout(request: ProgramRequest, shader: Shader): VertexLayout {
  const wanted = request.shaders.fragment?.info.inputs.map(({ slot }) => slot) ?? [];
  return new VertexLayout(shader.info, shader === lastShader(request) ? wanted : null);
}

function startChain(
  stages: number[],
  shape: Shape,
  corners: number,
  step: number,
  layout: VertexLayout,
): Chain {
  return {
    stages,
    shape,
    corners,
    layout,
    primitives: 1,
    batchPrimitives: BATCH_PRIMITIVES,
    step,
    cornerBytes: cornerBytes(corners),
    vertexBytes: corners * layout.bytes,
    spareVertexBytes: LANES * layout.bytes,
  };
}

function fieldsOf(chain: Chain): ProgramFields {
  return {
    geometryStages: chain.stages,
    batchSpan: chain.batchPrimitives * chain.step,
    primitiveStep: chain.step,
    vertexStride: chain.layout.bytes,
    cornerBytes: chain.cornerBytes,
    vertexBytes: chain.vertexBytes,
    spareVertexBytes: chain.spareVertexBytes,
  };
}

function tessellate(
  request: ProgramRequest,
  input: Chain,
  control: Shader,
  evaluation: Shader,
): { patchFields: ProgramFields; chain: Chain } {
  const { compiler, state } = request;
  const modes = { ...control.info.modes, ...evaluation.info.modes };
  const patches = new PatchRecords(control.info, modes.outputVertices || 1);
  const tessellator = {
    domain: modes.domain ?? 'triangles',
    spacing: modes.spacing ?? 'equal',
    pointMode: modes.pointMode ?? false,
    reversed: (modes.clockwise ?? false) === state.lowerLeftDomain,
  };
  const stages = [
    ...input.stages,
    compiler.compile(buildControlShading, control, input.corners, {
      input: input.layout,
      output: patches,
    }),
    sharedStage(buildPatchMeasure, tessellator),
  ];
  const batchPrimitives = Math.ceil(PATCH_BATCH_VERTICES / input.corners);
  const output = outputLayout(request, evaluation);
  const shape = tessellatedShape(tessellator);
  const evaluationStages = [
    sharedStage(buildTessellator, tessellator),
    compiler.compile(buildEvaluationShading, evaluation, tessellator.domain, {
      input: patches,
      output,
    }),
  ];
  return {
    patchFields: {
      ...fieldsOf({ ...input, stages, batchPrimitives }),
      patchBytes: patches.bytes,
      triangleBytes: patches.bytes,
    },
    chain: startChain(evaluationStages, shape, SHAPE_CORNERS[shape], 1, output),
  };
}

function amplify(request: ProgramRequest, input: Chain, shader: Shader): Chain {
  const { invocations, maxVertices } = amplification(shader.info);
  const output = outputLayout(request, shader);
  const state = { inputCorners: input.corners, provokingLast: request.state.provokingLast };
  const stage = request.compiler.compile(buildGeometryShading, shader, state, {
    input: input.layout,
    output,
  });
  const shape = shader.info.modes.outputShape ?? 'point';
  const primitives = invocations * Math.max(maxVertices, 1);
  const invocationBytes = (maxVertices + 1) * output.bytes;
  return {
    stages: [...input.stages, stage],
    shape,
    corners: SHAPE_CORNERS[shape],
    layout: output,
    primitives,
    batchPrimitives: Math.min(Math.ceil(EMITTED_BATCH_VERTICES / primitives), BATCH_PRIMITIVES),
    step: input.step,
    cornerBytes: input.cornerBytes + primitives * CORNER_BYTES,
    vertexBytes: input.vertexBytes + invocations * invocationBytes,
    spareVertexBytes: input.spareVertexBytes + LANES * invocationBytes,
  };
}

function captureStage(request: ProgramRequest, { corners, layout }: Chain): number {
  const { feedsBack, countsPrimitives } = request.context;
  if (!feedsBack && !countsPrimitives) return 0;
  const words = lastShader(request).info.feedback.flatMap((captured) => {
    const word = layout.wordOf(captured.word);
    return word === undefined ? [] : [{ ...captured, word }];
  });
  const state = {
    corners,
    vertexBytes: layout.bytes,
    tag: layout.header.tag,
    words: feedsBack ? words : null,
  };
  return sharedStage(buildCapture, state);
}

export function geometryProgram(request: ProgramRequest): GeometryProgram {
  const { shaders, state, compiler, context } = request;
  const { vertex, control, evaluation, geometry } = shaders;
  const assembly = {
    topology: state.topology,
    patchSize: control && evaluation ? state.patchSize : 0,
    adjacency: geometry !== undefined,
    indexBytes: context.indexBytes,
    restart: state.primitiveRestart && context.indexBytes > 0,
    provokingLast: state.provokingLast,
  };
  const source = {
    indexed: context.indexBytes > 0 ? 1 : 0,
    findRestarts: assembly.restart ? sharedStage(buildRestartFinder, assembly) : 0,
  };
  const locations = vertex.info.inputs.map(({ slot }) => slot >> 2);
  const attributes = state.attributes.filter(({ location }) => locations.includes(location));
  const layout = outputLayout(request, vertex);
  const stages = [
    sharedStage(buildAssembler, assembly),
    compiler.compile(
      buildVertexShading,
      vertex,
      { attributes, robust: request.robustVertices },
      layout,
    ),
  ];
  const { shape, corners, step } = describeTopology(assembly);
  const assembled = startChain(stages, shape, corners.length, step, layout);
  const tessellated = control && evaluation && tessellate(request, assembled, control, evaluation);
  const input = tessellated?.chain ?? assembled;
  const chain = geometry ? amplify(request, input, geometry) : input;
  return {
    chain,
    fields: {
      ...fieldsOf(chain),
      capture: captureStage(request, chain),
      ...(!tessellated && source),
    },
    patchFields: tessellated ? { ...tessellated.patchFields, ...source } : null,
    bindings: [...new Set(attributes.map(({ binding }) => binding))],
  };
}
