// Work under an opaque triangle is left out. A depth attachment turns that off, and so gives the oracle.
import { expect, test } from 'vitest';
import {
  draw,
  type DrawCall,
  GpuBuffer,
  storageBuffer,
  testGpu,
  vk,
  VkBlendFactor,
  VkFormat,
} from '../support/index.ts';
import { PASS_POSITION, seededRandom } from './support.ts';

const SIZE = { width: 300, height: 150 };
const NO_DEPTH_TEST = { depthTestEnable: false };

const paint = (statement = '') => `
  layout(push_constant) uniform Push { vec4 paint; };
  layout(location = 0) out vec4 color;
  void main() { color = paint; ${statement} }`;

const KINDS: DrawCall[] = [
  { fragment: paint() },
  { fragment: paint('if (int(gl_FragCoord.x) % 3 == 0) discard;') },
  { fragment: paint('gl_SampleMask[0] = int(gl_FragCoord.y) & 1;') },
  { fragment: paint(), multisample: { alphaToCoverageEnable: true } },
  { fragment: paint(), multisample: { pSampleMask: [0] } },
  { fragment: paint(), blend: { colorWriteMask: 0b1011 } },
  { fragment: paint(), blend: { blendEnable: true, dstColorBlendFactor: VkBlendFactor.SRC_ALPHA } },
  {
    fragment: paint(),
    vertex: `
      layout(location = 0) in vec4 position;
      void main() { gl_Position = position; gl_ClipDistance[0] = position.x - position.y; }`,
  },
];

function randomDraw(random: () => number, kind: DrawCall): DrawCall {
  const corners = Array.from({ length: 6 }, () => [random() * 8 - 4, random() * 8 - 4, 0.5, 1]);
  const offset = { x: random() < 0.5 ? 0 : 1, y: random() < 0.5 ? 0 : 1 };
  const extent = { width: 299 - offset.y, height: 149 + (random() < 0.5 ? 0 : 1) };
  return {
    vertex: PASS_POSITION,
    ...kind,
    depthStencil: NO_DEPTH_TEST,
    vertexBuffers: [
      { attributes: [VkFormat.R32G32B32A32_SFLOAT], data: new Float32Array(corners.flat()) },
    ],
    push: Float32Array.from({ length: 4 }, random),
    record(commands) {
      vk.cmdSetScissor(commands, 0, [{ offset, extent }]);
      vk.cmdDraw(commands, corners.length, 1, 0, 0);
    },
  };
}

test.each([...KINDS.keys()])('large triangles of kind %i hide only what they replace', (kind) => {
  const random = seededRandom(kind + 1);
  for (let round = 0; round < 5; round++) {
    const calls = [0, 0, kind, kind].map((each) => randomDraw(random, KINDS[each]));
    const expected = draw(calls, { ...SIZE, depthFormat: VkFormat.D32_SFLOAT });
    expect(Buffer.compare(draw(calls, SIZE).pixels, expected.pixels)).toBe(0);
  }
});

test('a hidden draw still writes its buffer', () => {
  const counter = new GpuBuffer(testGpu(), new Uint32Array(1));
  const counting = {
    descriptors: [storageBuffer(counter)],
    fragment: `
      layout(binding = 0) buffer Counter { uint count; };
      void main() { atomicAdd(count, 1); }`,
  };
  const opaque = { fragment: paint(), push: new Float32Array([0, 1, 0, 1]) };
  expect(draw([counting, opaque, opaque], SIZE).at(7, 7)).toEqual([0, 255, 0, 255]);
  expect(counter.read(Uint32Array)[0]).toBe(SIZE.width * SIZE.height);
});
