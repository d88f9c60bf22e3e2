import { expect, test } from 'vitest';
import {
  barrier,
  computePipeline,
  glsl,
  GpuBuffer,
  storageBuffer,
  testGpu,
  vk,
} from '../support/index.ts';
import { Random } from '../support/random.ts';

const WORDS = 6;
const DISPATCHES = 200;

const APPEND_CONSTANTS = `
  layout(push_constant) uniform Push { uint words[${WORDS}]; };
  layout(binding = 0) buffer Log { uint count; uint entries[]; };
  void main() { for (int i = 0; i < ${WORDS}; i++) entries[count++] = words[i]; }`;

test('each dispatch sees the latest push of every word, whole or in parts', () => {
  const gpu = testGpu();
  const random = new Random(1);
  const log = new GpuBuffer(gpu, new Uint32Array(1 + DISPATCHES * WORDS));
  const pipeline = computePipeline(gpu, glsl('comp', APPEND_CONSTANTS), {
    descriptors: [storageBuffer(log)],
  });
  const current = new Uint32Array(WORDS);
  const expected = [DISPATCHES * WORDS];
  gpu.run((commands) => {
    const push = (first: number, length: number) => {
      const words = Uint32Array.from({ length }, () => random.word());
      current.set(words, first);
      pipeline.push(commands, words, first * 4);
    };
    pipeline.bind(commands);
    push(0, WORDS);
    for (let dispatch = 0; dispatch < DISPATCHES; dispatch++) {
      while (random.chance(0.6)) {
        const first = random.below(WORDS);
        if (random.chance(0.3)) push(0, WORDS);
        else push(first, 1 + random.below(WORDS - first));
      }
      vk.cmdDispatch(commands, 1, 1, 1);
      barrier(commands);
      expected.push(...current);
    }
  });
  expect([...log.read(Uint32Array)]).toEqual(expected);
});
