import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { compute, glsl, openGpu, testGpu } from '../support/index.ts';
import { Random } from '../support/random.ts';
import { RandomShader, TABLE_WORDS } from './support/random-shader.ts';

const SIZES = [
  [16, 1],
  [8, 4],
  [32, 2],
  [64, 1],
  [4, 4],
  [5, 3],
  [24, 2],
  [8, 1],
  [2, 1],
  [1, 1],
];
const GROUPS = 5;
const FIRST_SEED = Number(process.env.SCORIA_TEST_SEED ?? 1);
const COUNT = Number(process.env.SCORIA_TEST_COUNT ?? 20);

/** The optimizer turns variables into phis, and values flow out of the constructs that define them. */
function optimized(words: Uint32Array): Uint32Array {
  const { stdout } = spawnSync('spirv-opt', ['-O', '-', '-o', '-'], { input: words });
  return new Uint32Array(new Uint8Array(stdout).buffer);
}

const robustGpu = openGpu({ robust: true });

test.each(Array.from({ length: COUNT }, (_, i) => FIRST_SEED + i))('random shader %i', (seed) => {
  const random = new Random(seed);
  const shader = new RandomShader(random, random.pick(SIZES), seed % 3 === 0);
  const table = Int32Array.from({ length: TABLE_WORDS }, () => random.below(2 ** 20) - 2 ** 10);
  const expected = shader.evaluate(table, GROUPS);
  const plain = glsl('comp', shader.glsl);
  const code = seed % 2 ? plain : optimized(plain);
  const gpu = seed % 5 ? testGpu() : robustGpu;
  const [, result] = compute(code, [table, new Int32Array(expected.length)], {
    gpu,
    groups: GROUPS,
  });
  expect(result, shader.body).toEqual(expected);
});
