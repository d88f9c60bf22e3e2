// One test at each level of the helpers; docs/testing.md points here for examples.
import { expect, test } from 'vitest';
import { assertLikeReference, compute, draw, GpuBuffer, vk, withGpu } from '../support/index.ts';

const GRADIENT = `
  layout(location = 0) in vec2 uv;
  layout(location = 0) out vec4 color;
  void main() { color = vec4(uv, 0, 1); }`;

test('a compute shader squares its input', () => {
  const shader = `
    layout(local_size_x = 2) in;
    layout(binding = 0) buffer Values { int values[]; };
    void main() { values[gl_GlobalInvocationID.x] *= values[gl_GlobalInvocationID.x]; }`;
  const [squares] = compute(shader, [Int32Array.of(1, -2, 3, 4)], { groups: 2 });
  expect([...squares]).toEqual([1, 4, 9, 16]);
});

test('a varying is interpolated at pixel centres', () => {
  const picture = draw({ fragment: GRADIENT }, { width: 4, height: 2 });
  expect(picture.at(0, 0)).toEqual([32, 64, 0, 255]);
  expect(picture.at(3, 1)).toEqual([223, 191, 0, 255]);
});

test("a gradient agrees with lavapipe's", () => {
  assertLikeReference('gradient', (gpu) => draw({ fragment: GRADIENT }, { gpu }), { channel: 1 });
});

test('a fill changes only its range', () =>
  withGpu((gpu) => {
    const buffer = new GpuBuffer(gpu, Uint32Array.of(1, 2, 3, 4));
    gpu.run((commands) => vk.cmdFillBuffer(commands, buffer.handle, 4, 8, 9));
    expect([...buffer.read(Uint32Array)]).toEqual([1, 9, 9, 4]);
  }));
