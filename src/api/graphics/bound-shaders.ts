import type { DrawState } from '../../queue/graphics/draw-state.ts';
import { LinkedShaders } from '../../queue/graphics/linked-shaders.ts';
import type { ShaderSet } from '../../queue/graphics/program.ts';
import { RoutineCache } from '../../queue/routines.ts';
import type { PipelineLayout } from '../descriptors/pipeline-layout.ts';
import type { ShaderObject } from '../pipelines/shader-object.ts';

/** What draws run: a graphics pipeline, or the shader objects that stand in for one. */
export interface BoundShaders {
  /** Of the object to name if a draw times out. */
  readonly handle: number;
  readonly layout: PipelineLayout;
  readonly linked: LinkedShaders | undefined;
  readonly fixed: Partial<DrawState>;
  toString(): string;
}

const combinations = new Map<string, BoundShaders>();

/** Their code is kept until one of them is destroyed. Undefined without a vertex shader. */
export function combineShaders(objects: readonly ShaderObject[]): BoundShaders | undefined {
  const key = objects
    .map(({ handle }) => handle)
    .sort()
    .join();
  const known = combinations.get(key);
  if (known) return known;

  const shaders: ShaderSet = Object.fromEntries(
    objects.map(({ shader }) => [shader.info.stage, shader]),
  );
  const { vertex } = shaders;
  if (!vertex) return undefined;
  // Their layouts agree, but some may leave out the later sets.
  const { layout, robust, handle } = objects.reduce((most, each) =>
    each.layout.sets.length > most.layout.sets.length ? each : most,
  );
  const routines = new RoutineCache();
  const linked = new LinkedShaders({ ...shaders, vertex }, layout, routines, robust);
  const combination = { handle, layout, linked, fixed: {}, toString: () => objects.join(', ') };
  const forget = (): void => {
    routines.dispose();
    combinations.delete(key);
    for (const { cleanups } of objects) cleanups.delete(forget);
  };
  for (const { cleanups } of objects) cleanups.add(forget);
  combinations.set(key, combination);
  return combination;
}
