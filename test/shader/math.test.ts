import { beforeAll, expect, test } from 'vitest';
import { compute } from '../support/index.ts';
import { kernel } from './support/kernels.ts';

const SAMPLES = 4096;

const ulp = (x: number) => 2 ** (Math.max(Math.floor(Math.log2(Math.abs(x))), -126) - 23);
const ulps = (count: number) => (_x: number, exact: number) => count * ulp(exact);
const absolute = (error: number) => () => error;
const growing = (x: number, exact: number) => (3 + 2 * Math.abs(x)) * ulp(exact);
const logarithmic = (x: number, exact: number) => (x >= 0.5 && x <= 2 ? 2 ** -21 : 3 * ulp(exact));

type Case = [
  glsl: string,
  exact: (x: number) => number,
  low: number,
  high: number,
  allowed: (x: number, exact: number) => number,
];

/** Vulkan's own bounds for the exponentials and logarithms, and much tighter ones for the rest. */
const CASES: Case[] = [
  ['exp2(x)', (x) => 2 ** x, -120, 127.9, growing],
  ['exp2(x)', (x) => 2 ** x, -1, 1, growing],
  ['exp(x)', Math.exp, -80, 80, growing],
  ['exp(x)', Math.exp, -1, 1, growing],
  ['log2(x)', Math.log2, 1e-3, 6, logarithmic],
  ['log(x)', Math.log, 1e-3, 6, logarithmic],
  ['log(x)', Math.log, 1, 1e30, logarithmic],
  ['pow(x, 2.2)', (x) => x ** Math.fround(2.2), 0, 4, ulps(32)],
  ['pow(x, 5.0)', (x) => x ** 5, 0, 4, ulps(4)],
  ['inversesqrt(x)', (x) => 1 / Math.sqrt(x), 1e-3, 100, ulps(2)],
  ['sin(x)', Math.sin, -1000, 1000, absolute(3e-7)],
  ['sin(x)', Math.sin, -1e-3, 1e-3, ulps(2)],
  ['cos(x)', Math.cos, -1000, 1000, absolute(3e-7)],
  ['tan(x)', Math.tan, -1.5, 1.5, ulps(8)],
  ['asin(x)', Math.asin, -1, 1, ulps(24)],
  ['acos(x)', Math.acos, -1, 1, ulps(24)],
  ['atan(x)', Math.atan, -20, 20, ulps(24)],
  ['atan(x, -0.5)', (x) => Math.atan2(x, -0.5), -3, 3, ulps(24)],
  ['sinh(x)', Math.sinh, -10, 10, ulps(24)],
  ['cosh(x)', Math.cosh, -10, 10, ulps(24)],
  ['tanh(x)', Math.tanh, -60, 60, ulps(24)],
  ['asinh(x)', Math.asinh, -10, 10, ulps(24)],
  ['acosh(x)', Math.acosh, 1.1, 1e25, ulps(24)],
  ['atanh(x)', Math.atanh, -0.99, 0.99, ulps(24)],
  ['ldexp(x, -140) * 1e30', (x) => x * 2 ** -140 * Math.fround(1e30), 2 ** 20, 2 ** 30, ulps(1)],
  ['mod(x, 0.75)', (x) => x - 0.75 * Math.floor(x / 0.75), -7.01, 7.03, absolute(1e-6)],
];

const inputs = Float32Array.from({ length: CASES.length * SAMPLES }, (_, i) => {
  const [, , low, high] = CASES[Math.floor(i / SAMPLES)];
  return low + ((high - low) * (i % SAMPLES)) / (SAMPLES - 1);
});
let outputs: Float32Array;

beforeAll(() => {
  const shader = `
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Data { float data[]; };
    void main() {
      uint at = gl_GlobalInvocationID.x;
      float x = data[at];
      switch (at / ${SAMPLES}) {
        ${CASES.map(([code], i) => `case ${i}: data[at] = ${code}; break;`).join('\n')}
      }
    }`;
  [outputs] = compute(shader, [inputs], { groups: inputs.length / 64 });
});

test.each(CASES.map((item, index) => [item[0], item[2], item[3], index] as const))(
  '%s is precise from %d to %d',
  (_code, _low, _high, index) => {
    const [, exact, , , allowed] = CASES[index];
    let worst = { share: 0, x: 0 };
    for (let i = index * SAMPLES; i < (index + 1) * SAMPLES; i++) {
      const x = inputs[i];
      const share = Math.abs(outputs[i] - exact(x)) / allowed(x, exact(x));
      if (Number.isNaN(share) || share > worst.share) worst = { share, x };
    }
    expect(worst.share, `at ${worst.x}`).toBeLessThanOrEqual(1);
  },
);

test('special values come out exactly', () => {
  const expectations = {
    'cos(zero)': 1,
    'exp2(zero + 10.0)': 1024,
    'exp(zero - 1000.0)': 0,
    'exp(zero + 1000.0)': Infinity,
    'log2(zero + 8.0)': 3,
    'log(zero)': -Infinity,
    'log(zero - 1.0)': NaN,
    'atanh(zero + 2.0)': NaN,
    'cosh(zero + 89.0)': Infinity,
    'pow(zero, 0.1)': 0,
    'tanh(zero + 1000.0)': 1,
    'atan(zero, zero - 1.0)': Math.fround(Math.PI),
    'roundEven(zero + 2.5)': 2,
    'sign(zero - 3.0)': -1,
    'max(2.0, zero / zero)': 2,
    'min(zero / zero, 2.0)': 2,
    'max(zero - 2.0, zero / zero)': -2,
    'min(zero + 2.0, zero / zero)': 2,
    'max(zero / zero, zero - 2.0)': -2,
    'clamp(zero / zero, zero + 1.0, zero + 2.0)': 1,
  };
  const lines = Object.keys(expectations).map((code, i) => `data[${i}] = ${code};`);
  const [results] = compute(
    `layout(binding = 0) buffer Data { float data[]; };
    void main() { float zero = data[0]; ${lines.join('\n')} }`,
    [new Float32Array(lines.length)],
  );
  expect([...results]).toEqual(Object.values(expectations));
});

test('degrees of a half float take the factor as a half float', () => {
  const shader = kernel(
    1,
    '',
    'data[0] = float16BitsToInt16(degrees(int16BitsToFloat16(int16_t(data[0]))));',
  );
  expect([...compute(shader, [Int32Array.of(0x03f0)])[0]]).toEqual([0x1b0c]);
});
