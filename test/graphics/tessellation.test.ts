import { expect, test } from 'vitest';
import { draw, PASS_COLOR, VkPrimitiveTopology, type DrawCall } from '../support/index.ts';
import { COUNT_FRAGMENTS, histogram, seededRandom } from './support.ts';

const SIZE = { width: 160, height: 160 };

const CONTROL = `
  layout(vertices = 1) out;
  layout(push_constant) uniform Levels { float levels[6]; };
  void main() {
    for (int i = 0; i < 4; i++) gl_TessLevelOuter[i] = levels[i];
    for (int i = 0; i < 2; i++) gl_TessLevelInner[i] = levels[4 + i];
  }`;

function patch(modes: string, scale: number, levels: number[], more: DrawCall = {}): DrawCall {
  const evaluation = `
    layout(${modes}) in;
    void main() {
      gl_Position = vec4(gl_TessCoord.xy * ${scale} - ${scale === 1 ? 0.503 : 1}, 0, 1);
      gl_PointSize = 1.0;
    }`;
  return {
    ...COUNT_FRAGMENTS,
    vertex: 'void main() {}',
    control: CONTROL,
    evaluation,
    inputAssembly: { topology: VkPrimitiveTopology.PATCH_LIST },
    push: Float32Array.from(levels),
    count: 1,
    ...more,
  };
}

const DOMAINS = [
  { domain: 'quads', scale: 2 },
  { domain: 'triangles', scale: 4 },
];
const SPACINGS = ['equal_spacing', 'fractional_even_spacing', 'fractional_odd_spacing'];

test.each(DOMAINS.flatMap((each) => SPACINGS.map((spacing) => ({ ...each, spacing }))))(
  '$domain with $spacing cover their domain once, with one winding',
  ({ domain, scale, spacing }) => {
    const random = seededRandom(7);
    const randomLevels = [3, 9, 70].map((most) =>
      Array.from({ length: 6 }, () => 0.1 + random() * most),
    );
    for (const levels of [[1, 1, 1, 1, 1, 1], [1, 5, 1, 1, 1, 1], ...randomLevels]) {
      const call = patch(`${domain}, ${spacing}, ccw`, scale, levels, {
        rasterization: { cullMode: 2 },
      });
      expect(histogram(draw(call, SIZE)), `${levels}`).toEqual({ 1: SIZE.width * SIZE.height });
    }
  },
);

test.each([
  { domain: 'quads', levels: [2, 3, 4, 5, 4, 3], points: 14 + 3 * 2 },
  { domain: 'triangles', levels: [2, 3, 4, 1, 4, 1], points: 9 + 6 + 1 },
  { domain: 'isolines', levels: [3, 4, 1, 1, 1, 1], points: 3 * 5 },
])('point mode makes each vertex of $domain once', ({ domain, levels, points }) => {
  const counts = histogram(draw(patch(`${domain}, point_mode`, 1, levels), SIZE));
  expect(counts).toEqual({ 0: SIZE.width * SIZE.height - points, 1: points });
});

test.each([0, -1, NaN])('an outer level of %f discards the patch', (level) => {
  const counts = histogram(draw(patch('quads', 2, [4, level, 4, 4, 4, 4]), SIZE));
  expect(counts).toEqual({ 0: SIZE.width * SIZE.height });
});

test('patches at the highest level all arrive, however many rounds they take', () => {
  const call = patch('quads', 2, [64, 64, 64, 64, 64, 64], { count: 40 });
  expect(histogram(draw(call, SIZE))).toEqual({ 40: SIZE.width * SIZE.height });
});

test("a triangle's centre is within the smallest coordinate's range", () => {
  const evaluation = `
    layout(triangles, point_mode) in;
    void main() {
      float least = min(gl_TessCoord.x, min(gl_TessCoord.y, gl_TessCoord.z));
      gl_Position = vec4(least > 0.33333 && least * 3.0 < 1.0 ? 0.1 : 2.0, 0.1, 0, 1);
      gl_PointSize = 1.0;
    }`;
  const counts = histogram(draw(patch('triangles', 1, [2, 2, 2, 2, 2, 2], { evaluation }), SIZE));
  expect(counts[1]).toBe(1);
});

test('an inner level of one with odd spacing leaves no vertex off the edges', () => {
  const evaluation = `
    layout(quads, fractional_odd_spacing, point_mode) in;
    void main() {
      vec2 inset = min(gl_TessCoord.xy, 1.0 - gl_TessCoord.xy);
      gl_Position = vec4(min(inset.x, inset.y) == 0.0 ? 0.1 : 2.0, 0.1, 0, 1);
      gl_PointSize = 1.0;
    }`;
  const counts = histogram(draw(patch('quads', 1, [3, 1, 1, 1, 1, 1], { evaluation }), SIZE));
  expect(counts[6 + 4]).toBe(1);
});

test("a quad's triangles are symmetric about its centre lines", () => {
  const evaluation = `
    layout(quads) in;
    layout(location = 0) out vec4 color;
    void main() {
      vec2 inset = min(gl_TessCoord.xy, 1.0 - gl_TessCoord.xy);
      color = vec4(min(inset.x, inset.y) * 2.0);
      gl_Position = vec4(gl_TessCoord.xy * 2.0 - 1.0, 0, 1);
    }`;
  const call = patch('quads', 2, [4, 4, 4, 4, 4, 4], { evaluation, fragment: PASS_COLOR });
  const picture = draw(call, SIZE);
  const reds = [picture.at(60, 60), picture.at(99, 60), picture.at(60, 99), picture.at(99, 99)];
  expect(reds.map(([red]) => red)).toEqual([193, 193, 193, 193]);
});

test('an undivided quad is cut between its second and fourth corners', () => {
  const evaluation = `
    layout(quads) in;
    layout(location = 0) out vec4 color;
    void main() {
      color = vec4(gl_TessCoord.x * gl_TessCoord.y);
      gl_Position = vec4(gl_TessCoord.xy * 2.0 - 1.0, 0, 1);
    }`;
  const call = patch('quads', 2, [1, 1, 1, 1, 1, 1], { evaluation, fragment: PASS_COLOR });
  expect(draw(call, SIZE).at(70, 70)[0]).toBe(0);
});
