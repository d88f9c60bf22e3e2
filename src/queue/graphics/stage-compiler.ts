import type { Func } from '../../ir/node.ts';
import type { ResourceState } from '../../kernels/graphics/stage.ts';
import type { Shader } from '../../shader/interface.ts';
import { type RoutineCache, sharedRoutine } from '../routines.ts';

/** A routine that depends on state alone, and so serves every pipeline in the process. */
export function sharedStage<State>(build: (state: State) => Func, state: State): number {
  return sharedRoutine(`${build.name} ${JSON.stringify(state)}`, () => build(state));
}

/** Compiles the routines that have a shader in them, which their pipeline owns. */
export class StageCompiler {
  constructor(
    private readonly routines: RoutineCache,
    private readonly resources: ResourceState,
  ) {}

  /** `layouts` follow from the pipeline's shaders, so they are no part of the key. */
  compile<State, Layouts>(
    build: (shader: Shader, state: State, layouts: Layouts, resources: ResourceState) => Func,
    shader: Shader,
    state: State,
    layouts: Layouts,
  ): number {
    const { resources } = this;
    const images = shader.info.imageDescriptors.length > 0 ? resources.imageKeys?.cacheKey : '';
    const key = `${shader.info.stage} ${images} ${JSON.stringify(state)}`;
    return this.routines.get(key, () => build(shader, state, layouts, resources));
  }
}
