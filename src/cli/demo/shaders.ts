// The demo's GLSL is compiled by glslang's WebAssembly build, so it needs no system tool.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Glslang {
  compileGLSL(source: string, stage: string): Uint32Array;
}

const STAGES: Record<string, string> = { vert: 'vertex', frag: 'fragment', comp: 'compute' };
let glslang: Glslang | undefined;

function readSource(name: string): string {
  const source = readFileSync(new URL(`shaders/${name}`, import.meta.url), 'utf8');
  return source.replace(/^#include "(.*)"$/gm, (_, included) => readSource(included));
}

export function compileShader(source: string, stage: string): Uint32Array {
  glslang ??= createRequire(import.meta.url)('@webgpu/glslang')() as Glslang;
  return glslang.compileGLSL(source, stage);
}

/** Compiles a file of shaders/, such as "sky.frag". */
export function loadShader(name: string): Uint32Array {
  return compileShader(readSource(name), STAGES[name.split('.')[1]]);
}
