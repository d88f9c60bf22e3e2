import type { Func } from '../../ir/node.ts';
import { ShaderError } from '../../shader/error.ts';
import type { Shader } from '../../shader/interface.ts';
import type { ResourceOptions } from '../resources.ts';

export type ComputeOptions = Pick<ResourceOptions, 'layout' | 'imageKeys' | 'pollAbort'>;

/** Builds the routine whose items are workgroups, and whose arguments are a DispatchLayout. */
export function buildComputeRoutine(shader: Shader, _options: ComputeOptions): Func {
  throw new ShaderError(`cannot run shader ${shader.hash}`);
}
