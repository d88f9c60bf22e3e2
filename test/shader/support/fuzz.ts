// Mutates the tests' own shaders. Whatever comes of it must be refused, or become valid IR.
import { optimize } from '../../../src/ir/passes/optimize.ts';
import { Type } from '../../../src/ir/types.ts';
import { verify } from '../../../src/ir/verifier.ts';
import { buildComputeRoutine } from '../../../src/kernels/compute/routine.ts';
import { createResources } from '../../../src/kernels/resources.ts';
import { buildRoutine } from '../../../src/kernels/routine.ts';
import { ShaderError } from '../../../src/shader/error.ts';
import type { Shader, Stage } from '../../../src/shader/interface.ts';
import { loadShader } from '../../../src/shader/load.ts';
import { glsl } from '../../support/shaders.ts';
import { Random } from '../../support/random.ts';
import { HISTOGRAM, MATRIX_PRODUCT, NARROW_AND_WIDE, SHADING, SUBGROUPS } from './kernels.ts';

const HEADER_WORDS = 5;
const BINDING = { offset: 0, count: 2, inline: false, dynamicIndex: -1, updatesAfterBind: false };
export const ANY_LAYOUT = { binding: (set: number) => (set === 0 ? BINDING : undefined) };

export function corpus(): [Stage, Uint32Array][] {
  const kernels = [HISTOGRAM, MATRIX_PRODUCT, NARROW_AND_WIDE, SUBGROUPS];
  const binaries = kernels.map((source): [Stage, Uint32Array] => ['compute', glsl('comp', source)]);
  return [...binaries, ['fragment', glsl('frag', SHADING)]];
}

function mutate(random: Random, original: Uint32Array): Uint32Array {
  const words = [...original];
  const starts = [];
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) starts.push(at);
  for (let changes = 1 + random.below(2); changes > 0; changes--) {
    const start = random.pick(starts);
    const length = original[start] >>> 16;
    const operand = start + 1 + random.below(Math.max(length - 1, 1));
    random.pick([
      () => (words[operand] = random.below(original[3])),
      () => (words[operand] = random.below(original[3])),
      () => (words[operand] += random.pick([-1, 1])),
      () => (words[operand] = random.pick([0, 1, 2 ** 31, 2 ** 32 - 1, random.word()])),
      () => (words[start] += random.below(7) - 3),
      () => (words[start] = (length << 16) | random.below(404)),
      () => (words[random.below(words.length)] ^= 1 << random.below(32)),
      () => words.fill(1 << 16, start, start + length),
      () => (words.length = random.chance(0.2) ? operand : words.length),
    ])();
  }
  return Uint32Array.from(words);
}

function buildFragmentRoutine(shader: Shader) {
  return buildRoutine('fragment shader', (b, { args, worker }) => {
    const varying = (type: Type) => b.load(type, args);
    const options = { layout: ANY_LAYOUT, boundSets: args, pushConstants: args, worker };
    const mask = b.lt(varying(Type.VI32), 0);
    const result = shader.emit(b, {
      mask,
      resources: createResources(b, options),
      input: () => varying(Type.VF32),
      builtIn: (name) => (name === 'FrontFacing' ? mask : varying(Type.VI32)),
    });
    for (const slot of shader.info.outputs) b.store(args, 0, result.output(slot) ?? b.i32(0));
  });
}

/** Tells whether the mutant was accepted. Throws on anything but a ShaderError. */
export function tryMutant(shaders: [Stage, Uint32Array][], seed: number): boolean {
  const random = new Random(seed);
  const [stage, original] = random.pick(shaders);
  try {
    const shader = loadShader({ words: mutate(random, original), entryPoint: 'main', stage });
    const routine =
      stage === 'compute'
        ? buildComputeRoutine(shader, { layout: ANY_LAYOUT })
        : buildFragmentRoutine(shader);
    optimize(routine);
    verify(routine);
    return true;
  } catch (error) {
    if (error instanceof ShaderError) return false;
    throw new Error(`Mutant ${seed}: ${(error as Error).stack}`, { cause: error });
  }
}
