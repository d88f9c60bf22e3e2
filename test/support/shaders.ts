// Compiles the tests' shaders, and keeps the binaries under build/.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cacheFolder = fileURLToPath(new URL('../../build/test-shaders', import.meta.url));
const PACKAGES: Record<string, string> = {
  glslangValidator: 'glslang-tools',
  'spirv-as': 'spirv-tools',
};

export type Stage = 'vert' | 'tesc' | 'tese' | 'geom' | 'frag' | 'comp';
/** GLSL source, or a finished binary. */
export type Shader = string | Uint32Array;

function compile(tool: string, args: string[], source: string): Uint32Array {
  const key = createHash('sha256')
    .update(JSON.stringify([tool, args, source]))
    .digest('hex');
  const path = join(cacheFolder, `${key.slice(0, 24)}.spv`);
  if (!existsSync(path)) {
    mkdirSync(cacheFolder, { recursive: true });
    const draft = `${path}.${process.pid}`;
    const run = spawnSync(tool, ['-o', draft, ...args], { input: source, encoding: 'utf8' });
    if (run.error) throw new Error(`${tool} is missing. Run: apt-get install ${PACKAGES[tool]}`);
    if (run.status !== 0) throw new Error(`${tool} failed:\n${run.stdout}${run.stderr}`);
    renameSync(draft, path);
  }
  return new Uint32Array(new Uint8Array(readFileSync(path)).buffer);
}

/** Compiles GLSL, which is version 460 unless it says otherwise. */
export function glsl(stage: Stage, shader: Shader, target = 'vulkan1.2'): Uint32Array {
  if (typeof shader !== 'string') return shader;
  const source = shader.includes('#version') ? shader.trimStart() : `#version 460\n${shader}`;
  return compile('glslangValidator', ['--target-env', target, '--stdin', '-S', stage], source);
}

export function spirvAssembly(source: string, target = 'vulkan1.1'): Uint32Array {
  return compile('spirv-as', ['--target-env', target, '-'], source);
}
