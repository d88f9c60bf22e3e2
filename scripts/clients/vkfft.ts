// Fourier transforms by VkFFT, against the definition in double precision.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../build/shell.ts';
import { relativeError } from './compare.ts';
import { debianPackages, LIBRARIES } from './install.ts';
import { outputPath, programPath, runOn, type Check } from './launch.ts';
import { randomFloats } from './random.ts';

/** A power of two, mixed radices in two dimensions, and a prime, which takes another algorithm. */
const SIZES = [
  [1024, 1],
  [60, 28],
  [251, 1],
];
const TOLERANCE = 1e-4;
const GLSLANG_LIBRARIES = [
  ...['glslang', 'SPIRV', 'MachineIndependent', 'GenericCodeGen', 'OSDependent', 'OGLCompiler'],
  ...['SPIRV-Tools-opt', 'SPIRV-Tools'],
];

/** Debian 12's VkFFT lacks the nine limits for mesh shaders that its glslang has gained. */
function writeMendedHeader(folder: string): void {
  const header = readFileSync(join(folder, 'usr/include/vkFFT.h'), 'utf8');
  const gap = /(?<=maxMeshViewCountNV = \*\/ 4,)(?=\s*\/\* \.maxDualSource)/g;
  writeFileSync(outputPath('vkFFT.h'), header.replace(gap, ' 1,'.repeat(9)));
}

function buildProgram(): string {
  const folder = debianPackages('vkfft', ['libvkfft-dev', 'glslang-dev']);
  const program = outputPath('transform');
  const exists = (name: string) =>
    [folder, '/'].some((top) => existsSync(join(top, LIBRARIES, `lib${name}.a`)));
  const libraries = GLSLANG_LIBRARIES.filter(exists).map((name) => `-l${name}`);
  writeMendedHeader(folder);
  run([
    ...['c++', '-std=c++20', '-w', '-o', program, programPath('transform.cc')],
    ...[`-I${outputPath('')}`, `-I${folder}/usr/include`, `-L${join(folder, LIBRARIES)}`],
    ...['-Wl,--start-group', ...libraries, '-Wl,--end-group', '-lvulkan'],
  ]);
  return program;
}

function fourierTransform(input: Float32Array, width: number, height: number): Float64Array {
  const output = new Float64Array(input.length);
  const row = (index: number) => Math.floor(index / width);
  for (let to = 0; to < width * height; to++) {
    for (let from = 0; from < width * height; from++) {
      const turns = ((to % width) * (from % width)) / width + (row(to) * row(from)) / height;
      const cos = Math.cos(2 * Math.PI * turns);
      const sin = Math.sin(2 * Math.PI * turns);
      output[2 * to] += input[2 * from] * cos + input[2 * from + 1] * sin;
      output[2 * to + 1] += input[2 * from + 1] * cos - input[2 * from] * sin;
    }
  }
  return output;
}

export const vkfft: Check = async (driver) => {
  const program = buildProgram();
  const file = outputPath('transform.bin');
  const verdicts = [];
  for (const [width, height] of SIZES) {
    const input = randomFloats(width * height * 2, 'signal');
    writeFileSync(file, input);
    await runOn(driver, [program, `${width}`, `${height}`, file]);
    const actual = new Float32Array(new Uint8Array(readFileSync(file)).buffer);
    const error = relativeError(actual, fourierTransform(input, width, height));
    verdicts.push(`${width}×${height} is off by ${error.toExponential(1)}`);
    if (!(error <= TOLERANCE)) throw new Error(verdicts.at(-1));
  }
  return verdicts.join(', ');
};
