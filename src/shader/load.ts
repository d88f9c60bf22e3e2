import { ShaderError } from './error.ts';
import type { Shader, ShaderSource } from './interface.ts';

/** Parses, specialises and translates an entry point. Throws ShaderError. */
export function loadShader(source: ShaderSource): Shader {
  throw new ShaderError(`cannot translate "${source.entryPoint}": SPIR-V is not supported`);
}
