import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { settings } from '../../abi/settings.ts';
import type { ResourceLayout } from '../../kernels/descriptors.ts';
import {
  MAX_GEOMETRY_INVOCATIONS,
  MAX_GEOMETRY_VERTICES,
  MAX_PATCH_SIZE,
} from '../../kernels/graphics/limits.ts';
import { ImageKeyReader, type ImageKeys, NO_IMAGE_KEYS } from '../../kernels/image-keys.ts';
import type { RoutineCache } from '../routines.ts';
import type { CodeState } from './draw-state.ts';
import { geometryProgram } from './geometry-program.ts';
import type { DrawContext, PassFormats, Program, ShaderStages } from './program.ts';
import { rasterProgram } from './raster-program.ts';
import { StageCompiler } from './stage-compiler.ts';

/** Programs are only lists of routines, so forgetting them is cheap. */
const MAX_PROGRAMS = 256;

/** A batch's memory is sized from these modes, so they must be within the device's limits. */
function checkModes({ control, evaluation, geometry }: ShaderStages): void {
  const counts = [
    ['OutputVertices', control?.info.modes.outputVertices, MAX_PATCH_SIZE],
    ['OutputVertices', evaluation?.info.modes.outputVertices, MAX_PATCH_SIZE],
    ['OutputVertices', geometry?.info.modes.outputVertices, MAX_GEOMETRY_VERTICES],
    ['Invocations', geometry?.info.modes.invocations, MAX_GEOMETRY_INVOCATIONS],
  ] as const;
  for (const [mode, count = 0, limit] of counts) {
    if (count <= limit) continue;
    const message = `OpExecutionMode ${mode} is ${count}, and the limit is ${limit}`;
    throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
  }
}

/** The shaders of a draw, and the programs that have been made of them. */
export class LinkedShaders {
  readonly imageKeys: ImageKeyReader;
  private readonly programs = new Map<string, Program>();

  constructor(
    private readonly shaders: ShaderStages,
    private readonly layout: ResourceLayout,
    private readonly routines: RoutineCache,
    private readonly robustVertices: boolean,
  ) {
    checkModes(shaders);
    this.imageKeys = new ImageKeyReader(Object.values(shaders), layout);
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
      program = this.build(imageKeys, context, getState());
      this.programs.set(fullKey, program);
    }
    return program;
  }

  /** Compiles what a plain draw would run, unless that depends on the images that will be bound. */
  precompile(formats: PassFormats, state: CodeState): void {
    if (!this.imageKeys.isEmpty) return;
    const context = {
      formats,
      indexBytes: 0,
      countsSamples: false,
      countsInvocations: false,
      countsPrimitives: false,
      feedsBack: false,
    };
    this.build(NO_IMAGE_KEYS, context, state);
  }

  private build(imageKeys: ImageKeys, context: DrawContext, state: CodeState): Program {
    const { shaders, layout, robustVertices } = this;
    const compiler = new StageCompiler(this.routines, {
      layout,
      imageKeys,
      pollAbort: settings.timeout > 0,
    });
    const request = { shaders, state, context, compiler, robustVertices };
    const geometry = geometryProgram(request);
    const raster = rasterProgram(request, geometry);
    return {
      fields: { ...geometry.fields, ...raster.fields },
      footprint: raster.footprint,
      patchFields: geometry.patchFields,
      bindings: geometry.bindings,
      negativeDepth: state.negativeDepth,
    };
  }
}
