import { VkLineRasterizationMode, VkPolygonMode } from '../../abi/generated/vulkan.ts';
import { settings } from '../../abi/settings.ts';
import type { Func } from '../../ir/node.ts';
import { LANES } from '../../ir/types.ts';
import type { ResourceLayout } from '../../kernels/descriptors.ts';
import { buildAssembler, buildRestartFinder } from '../../kernels/graphics/geometry/assemble.ts';
import { CORNER_BYTES } from '../../kernels/graphics/geometry/corners.ts';
import { describeTopology } from '../../kernels/graphics/geometry/topology.ts';
import { buildVertexShading } from '../../kernels/graphics/geometry/vertex-shading.ts';
import { BATCH_PRIMITIVES } from '../../kernels/graphics/limits.ts';
import { buildCoverage } from '../../kernels/graphics/pixel/coverage.ts';
import { buildEarlyTests } from '../../kernels/graphics/pixel/early-tests.ts';
import { buildFragmentShading } from '../../kernels/graphics/pixel/fragment-shading.ts';
import { buildSetup, trianglesPerPrimitive } from '../../kernels/graphics/setup/setup.ts';
import type { ResourceState } from '../../kernels/graphics/stage.ts';
import type { SetupState, Shape } from '../../kernels/graphics/state.ts';
import { VertexLayout } from '../../kernels/graphics/vertex-layout.ts';
import { ImageKeyReader, type ImageKeys } from '../../kernels/image-keys.ts';
import type { Shader, Stage } from '../../shader/interface.ts';
import type { RoutineCache } from '../routines.ts';
import type { CodeState } from './draw-state.ts';
import { type DrawContext, pixelStates, sampleCount } from './pixel-state.ts';
import { type Program, sharedStage } from './program.ts';

export type ShaderSet = Partial<Record<Stage, Shader>>;

/** Programs are only lists of routines, so forgetting them is cheap. */
const MAX_PROGRAMS = 256;

const POLYGON_SHAPES: Partial<Record<VkPolygonMode, Shape>> = {
  [VkPolygonMode.LINE]: 'line',
  [VkPolygonMode.POINT]: 'point',
};

/** The shaders of a draw, and the programs that have been made of them. */
export class LinkedShaders {
  readonly imageKeys: ImageKeyReader;
  private readonly programs = new Map<string, Program>();
  private readonly vertexLayout: VertexLayout;

  constructor(
    private readonly shaders: ShaderSet & { vertex: Shader },
    private readonly layout: ResourceLayout,
    private readonly routines: RoutineCache,
    private readonly robustVertices: boolean,
  ) {
    this.imageKeys = new ImageKeyReader(Object.values(shaders), layout);
    const wanted = shaders.fragment?.info.inputs.map(({ slot }) => slot) ?? [];
    this.vertexLayout = new VertexLayout(shaders.vertex.info, wanted);
  }

  /** `key` stands for the context and for whatever `getState` takes from outside the pipeline. */
  program(
    key: string,
    imageKeys: ImageKeys,
    context: DrawContext,
    getState: () => CodeState,
  ): Program {
    const fullKey = `${imageKeys.cacheKey}|${key}`;
    let program = this.programs.get(fullKey);
    if (!program) {
      if (this.programs.size === MAX_PROGRAMS) this.programs.clear();
      const resources = { layout: this.layout, imageKeys, pollAbort: settings.timeout > 0 };
      program = this.build(getState(), context, resources);
      this.programs.set(fullKey, program);
    }
    return program;
  }

  /** A routine with a shader in it, which this pipeline owns. */
  private shaderStage<State>(
    build: (shader: Shader, state: State, layout: VertexLayout, resources: ResourceState) => Func,
    shader: Shader,
    state: State,
    resources: ResourceState,
  ): number {
    const images = shader.info.imageDescriptors.length > 0 ? resources.imageKeys?.cacheKey : '';
    const key = `${shader.info.stage} ${images} ${JSON.stringify(state)}`;
    return this.routines.get(key, () => build(shader, state, this.vertexLayout, resources));
  }

  private setupState(state: CodeState, context: DrawContext, primitive: Shape): SetupState {
    const isPolygon = primitive === 'triangle';
    const shape = isPolygon ? (POLYGON_SHAPES[state.polygonMode] ?? primitive) : primitive;
    const isBresenham = shape === 'line' && state.lineMode === VkLineRasterizationMode.BRESENHAM;
    return {
      header: this.vertexLayout.header,
      primitive,
      shape,
      lineMode: isBresenham ? 'bresenham' : 'rectangle',
      provokingLast: state.provokingLast,
      depthClip: state.depthClip ?? !state.depthClamp,
      negativeDepth: state.negativeDepth,
      biasFormat: isPolygon && state.depthBiasEnable ? context.formats.depth : null,
      samples: isBresenham ? 1 : sampleCount(state, context),
    };
  }

  private build(state: CodeState, context: DrawContext, resources: ResourceState): Program {
    const { shaders, vertexLayout } = this;
    const { indexBytes } = context;
    const topology = describeTopology(state.topology);
    const restart = state.primitiveRestart && indexBytes > 0;
    const assembly = {
      topology: state.topology,
      indexBytes,
      restart,
      provokingLast: state.provokingLast,
    };
    const locations = shaders.vertex.info.inputs.map(({ slot }) => slot >> 2);
    const attributes = state.attributes.filter(({ location }) => locations.includes(location));
    const vertex = { attributes, robust: this.robustVertices };
    const geometryStages = [
      sharedStage(buildAssembler, assembly),
      this.shaderStage(buildVertexShading, shaders.vertex, vertex, resources),
    ];
    const fields = {
      geometryStages,
      findRestarts: restart ? sharedStage(buildRestartFinder, assembly) : 0,
      indexed: indexBytes > 0 ? 1 : 0,
      batchSpan: BATCH_PRIMITIVES * topology.step,
      primitiveStep: topology.step,
      vertexStride: vertexLayout.bytes,
      cornerBytes: CORNER_BYTES,
      vertexBytes: topology.corners.length * vertexLayout.bytes,
      spareVertexBytes: LANES * vertexLayout.bytes,
    };
    const program = {
      fields,
      bindings: [...new Set(attributes.map(({ binding }) => binding))],
      negativeDepth: state.negativeDepth,
    };
    if (state.rasterizerDiscard) return program;

    const setup = this.setupState(state, context, topology.shape);
    const samples = sampleCount(state, context);
    const sampleMask = state.sampleMask & (2 ** samples - 1);
    const { early, shade } = pixelStates(
      state,
      context,
      vertexLayout.header,
      shaders.fragment?.info,
    );
    geometryStages.push(sharedStage(buildSetup, setup));
    const rasterization = {
      triangles: trianglesPerPrimitive(setup),
      rasterize: sharedStage(buildCoverage, {
        samples,
        sampleMask,
        centered: setup.samples < samples,
      }),
      earlyTests: early ? sharedStage(buildEarlyTests, early) : 0,
      shade: shade
        ? this.shaderStage(buildFragmentShading, shaders.fragment!, shade, resources)
        : 0,
    };
    return { ...program, fields: { ...fields, ...rasterization } };
  }
}
