import { expect, test } from 'vitest';
import { draw, GpuBuffer, storageBuffer, withGpu } from '../support/index.ts';

const SIDE = 8;

/** Runs `body` for each pixel of a small target, and gives what it stored in `mine`. */
function shade(body: string): number[] {
  const fragment = `
    #extension GL_EXT_demote_to_helper_invocation : require
    layout(binding = 0) buffer Cells { float cells[]; };
    #define mine cells[int(at.y) * ${SIDE} + int(at.x)]
    void main() {
      vec2 at = floor(gl_FragCoord.xy);
      bool odd = (int(at.x) & 1) == 1;
      ${body}
    }`;
  return withGpu((gpu) => {
    const cells = new GpuBuffer(gpu, new Float32Array(SIDE * SIDE).fill(-1));
    draw({ fragment, descriptors: [storageBuffer(cells)] }, { width: SIDE, height: SIDE });
    return [...cells.read(Float32Array)];
  });
}

const pixels = (value: (x: number, y: number) => number) =>
  Array.from({ length: SIDE * SIDE }, (_, i) => value(i % SIDE, Math.floor(i / SIDE)));

test('derivatives are differences within a quad', () => {
  const result = shade('float f = at.x * at.y; mine = dFdxFine(f) * 100 + dFdyCoarse(f);');
  expect(result).toEqual(pixels((x, y) => y * 100 + (x & ~1)));
});

test('a demoted invocation still serves derivatives, but writes nothing', () => {
  const result = shade('if (odd) demote; mine = dFdx(helperInvocationEXT() ? 7.0 : 2.0);');
  expect(result).toEqual(pixels((x) => (x & 1 ? -1 : 5)));
});

test('a discard inside a loop ends its invocation alone', () => {
  const result = shade('for (int i = 0; i < at.y; i++) { mine = i; if (i == at.x) discard; }');
  expect(result).toEqual(pixels((x, y) => Math.min(x, y - 1)));
});
