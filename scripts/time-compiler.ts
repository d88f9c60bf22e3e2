// Times the shader compiler on one shader at several sizes, to show how the time grows.
import { buildComputeRoutine } from '../src/kernels/compute/routine.ts';
import { loadShader } from '../src/shader/load.ts';
import { compile } from '../src/x64/compile.ts';
import { ANY_LAYOUT } from '../test/shader/support/fuzz.ts';
import { kernel } from '../test/shader/support/kernels.ts';
import { glsl } from '../test/support/shaders.ts';
import { runScript } from './command-line.ts';

const STEPS = [10, 100, 1000];
const REPEATS = 3;

/** Each step has a load, a divergent branch, a divergent loop and some arithmetic. */
function shaderOf(steps: number): Uint32Array {
  const step = (i: number): string => `
    x += data[id + ${i}];
    if (x > ${i}) y = sin(y) * x; else for (int n = 0; n < x; n++) y += sqrt(y + n);`;
  const body = Array.from({ length: steps }, (_, i) => step(i)).join('');
  return glsl('comp', kernel(8, '', `int x = id; float y = 1; ${body} data[id] = int(y);`));
}

/** The process's processor time, in milliseconds, which a busy machine hardly changes. */
function timed<T>(work: () => T): [result: T, milliseconds: number] {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1000];
}

function timeStages(words: Uint32Array): number[] {
  const [shader, load] = timed(() => loadShader({ words, entryPoint: 'main', stage: 'compute' }));
  const [routine, vectorize] = timed(() => buildComputeRoutine(shader, { layout: ANY_LAYOUT }));
  return [load, vectorize, timed(() => compile(routine))[1]];
}

await runScript(() => {
  console.log('words\ttranslate\tvectorize\tmachine code (least of three, ms)');
  // The largest goes first, and so warms the JavaScript engine for the others.
  for (const words of [...STEPS].reverse().map(shaderOf)) {
    const runs = Array.from({ length: REPEATS }, () => timeStages(words));
    const least = runs[0].map((_, stage) => Math.min(...runs.map((run) => run[stage])));
    console.log([words.length, ...least.map((time) => time.toFixed(1))].join('\t'));
  }
});
