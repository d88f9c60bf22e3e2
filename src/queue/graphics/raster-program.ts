// Chooses the stages from set-up on.
import { VkLineRasterizationMode, VkPolygonMode } from '../../abi/generated/vulkan.ts';
import { TriangleLayout } from '../../kernels/graphics/layouts.ts';
import { buildCoverage } from '../../kernels/graphics/pixel/coverage.ts';
import { buildEarlyTests } from '../../kernels/graphics/pixel/early-tests.ts';
import { buildFragmentShading } from '../../kernels/graphics/pixel/fragment-shading.ts';
import { buildSetup, trianglesPerPrimitive } from '../../kernels/graphics/setup/setup.ts';
import type { SetupState, Shape } from '../../kernels/graphics/state.ts';
import { footprintOf } from './footprint.ts';
import type { Chain, GeometryProgram } from './geometry-program.ts';
import { pixelStates, sampleCount } from './pixel-state.ts';
import { Footprint, type ProgramFields, type ProgramRequest } from './program.ts';
import { sharedStage } from './stage-compiler.ts';

const POLYGON_SHAPES: Partial<Record<VkPolygonMode, Shape>> = {
  [VkPolygonMode.LINE]: 'line',
  [VkPolygonMode.POINT]: 'point',
};

function setupState(
  { state, context }: ProgramRequest,
  { shape: primitive, layout }: Chain,
): SetupState {
  const isPolygon = primitive === 'triangle';
  const shape = isPolygon ? (POLYGON_SHAPES[state.polygonMode] ?? primitive) : primitive;
  const isBresenham = shape === 'line' && state.lineMode === VkLineRasterizationMode.BRESENHAM;
  return {
    header: layout.header,
    primitive,
    shape,
    stream: state.rasterizationStream,
    lineMode: isBresenham ? 'bresenham' : 'rectangle',
    provokingLast: state.provokingLast,
    depthClip: state.depthClip ?? !state.depthClamp,
    negativeDepth: state.negativeDepth,
    biasFormat: isPolygon && state.depthBiasEnable ? context.formats.depth : null,
    samples: isBresenham ? 1 : sampleCount(state, context),
  };
}

export function rasterProgram(
  request: ProgramRequest,
  { chain }: GeometryProgram,
): { fields: ProgramFields; footprint: Footprint } {
  const { state, context, compiler } = request;
  const { geometry, fragment } = request.shaders;
  // Only a geometry shader emits to a stream other than the first.
  if (state.rasterizerDiscard || (state.rasterizationStream !== 0 && !geometry)) {
    return { fields: {}, footprint: Footprint.Colors };
  }

  const setup = setupState(request, chain);
  const triangles = chain.primitives * trianglesPerPrimitive(setup);
  const samples = sampleCount(state, context);
  const coverage = {
    samples,
    sampleMask: state.sampleMask & (2 ** samples - 1),
    centered: setup.samples < samples,
  };
  const { early, shade } = pixelStates(state, context, chain.layout.header, fragment?.info);
  const fields = {
    geometryStages: [...chain.stages, sharedStage(buildSetup, setup)],
    tileBoxBytes: triangles * 4,
    triangleBytes: triangles * TriangleLayout.size,
    rasterize: sharedStage(buildCoverage, coverage),
    earlyTests: early ? sharedStage(buildEarlyTests, early) : 0,
    shade:
      shade && fragment ? compiler.compile(buildFragmentShading, fragment, shade, chain.layout) : 0,
  };
  return { fields, footprint: footprintOf(request, coverage, early, shade) };
}
