import { settings } from '../../abi/settings.ts';
import type { ResourceLayout } from '../../kernels/descriptors.ts';
import { ImageKeyReader, type ImageKeys } from '../../kernels/image-keys.ts';
import type { RoutineCache } from '../routines.ts';
import type { CodeState } from './draw-state.ts';
import { geometryProgram } from './geometry-program.ts';
import type { DrawContext, Program, ShaderStages } from './program.ts';
import { rasterProgram } from './raster-program.ts';
import { StageCompiler } from './stage-compiler.ts';

/** Programs are only lists of routines, so forgetting them is cheap. */
const MAX_PROGRAMS = 256;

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

  private build(imageKeys: ImageKeys, context: DrawContext, state: CodeState): Program {
    const { shaders, layout, robustVertices } = this;
    const compiler = new StageCompiler(this.routines, {
      layout,
      imageKeys,
      pollAbort: settings.timeout > 0,
    });
    const request = { shaders, state, context, compiler, robustVertices };
    const geometry = geometryProgram(request);
    return {
      fields: { ...geometry.fields, ...rasterProgram(request, geometry) },
      patchFields: geometry.patchFields,
      bindings: geometry.bindings,
      negativeDepth: state.negativeDepth,
    };
  }
}
