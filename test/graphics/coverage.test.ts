import { expect, test } from 'vitest';
import { draw, VkFormat, VkPrimitiveTopology } from '../support/index.ts';
import { COUNT_FRAGMENTS, histogram, PASS_POSITION, seededRandom } from './support.ts';

const SIZE = { width: 301, height: 139 };
const PIXELS = SIZE.width * SIZE.height;

function positions(values: number[]) {
  return [{ attributes: [VkFormat.R32G32B32A32_SFLOAT], data: Float32Array.from(values) }];
}

/** A grid over ±reach whose inner vertices are shaken, with a different w at each. */
function shakenGrid(seed: number, cells: number, reach: number) {
  const random = seededRandom(seed);
  const values: number[] = [];
  const indices: number[] = [];
  for (let row = 0; row <= cells; row++) {
    for (let column = 0; column <= cells; column++) {
      const w = 0.5 + random() * 4;
      const place = (at: number) => {
        const shake = at > 0 && at < cells ? (random() - 0.5) * 0.4 : 0;
        return (((at + shake) / cells) * 2 - 1) * reach * w;
      };
      values.push(place(column), place(row), 0.5 * w, w);
      const [a, b] = [row * (cells + 1) + column, (row + 1) * (cells + 1) + column];
      if (row < cells && column < cells) indices.push(a, a + 1, b, b, a + 1, b + 1);
    }
  }
  return { vertexBuffers: positions(values), indices: Uint32Array.from(indices) };
}

test.each([
  { what: 'large triangles', cells: 3, reach: 1.1, samples: 1 },
  { what: 'triangles of a few blocks', cells: 30, reach: 1.1, samples: 1 },
  { what: 'triangles smaller than a pixel', cells: 330, reach: 1.1, samples: 1 },
  { what: 'small multisampled triangles', cells: 70, reach: 1.1, samples: 4 },
  { what: 'triangles that cross the guard band', cells: 4, reach: 5000, samples: 1 },
  { what: 'multisampled triangles', cells: 17, reach: 1.1, samples: 4 },
])('a mesh of $what covers every pixel once', ({ cells, reach, samples }) => {
  for (const seed of [1, 2]) {
    const mesh = shakenGrid(seed, cells, reach);
    const picture = draw(
      { ...COUNT_FRAGMENTS, vertex: PASS_POSITION, ...mesh },
      { ...SIZE, samples },
    );
    expect(histogram(picture)).toEqual({ 1: PIXELS });
  }
});

test('draws keep their order across rounds', () => {
  const instances = 30_000;
  const vertex = `
    layout(location = 0) out vec4 color;
    void main() {
      vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 3.0 - 0.25;
      vec2 pixel = vec2(gl_InstanceIndex % 200, 0) + corner * 0.5;
      gl_Position = vec4(pixel / vec2(100, 0.5) - 1.0, 0, 1);
      color = vec4(gl_InstanceIndex / 200, 0, 0, 255) / 255.0;
    }`;
  const picture = draw({ vertex, instances }, { width: 200, height: 1 });
  expect(histogram(picture)).toEqual({ [instances / 200 - 1]: 200 });
});

test('strips restart, and keep their winding, wherever a batch ends', () => {
  const [columns, rows] = [SIZE.width, 7];
  const values: number[] = [];
  const indices: number[] = [];
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      values.push((column / columns) * 2 - 1, (row / rows) * 2 - 1, 0, 1);
      if (row < rows)
        indices.push(row * (columns + 1) + column, (row + 1) * (columns + 1) + column);
    }
    indices.push(0xffff);
  }
  const call = {
    ...COUNT_FRAGMENTS,
    vertex: PASS_POSITION,
    vertexBuffers: positions(values),
    indices: Uint16Array.from(indices),
    inputAssembly: { topology: VkPrimitiveTopology.TRIANGLE_STRIP, primitiveRestartEnable: true },
    rasterization: { cullMode: 2 },
  };
  expect(histogram(draw(call, SIZE))).toEqual({ 1: PIXELS });
});
