import { afterAll, expect, test } from 'vitest';
import {
  assertLikeReference,
  draw,
  glsl,
  GpuBuffer,
  openGpu,
  struct,
  vk,
  VkBufferUsage,
  VkPhysicalDeviceTransformFeedbackFeaturesEXT,
  VkPipelineRasterizationStateStreamCreateInfoEXT,
  VkPrimitiveTopology,
  type DrawCall,
} from '../support/index.ts';

const gpu = openGpu({
  extensions: ['VK_EXT_transform_feedback'],
  extensionFeatures: struct(VkPhysicalDeviceTransformFeedbackFeaturesEXT, {}),
});
afterAll(() => gpu.destroy());

const PASS_INDEX = 'layout(location = 0) out int index; void main() { index = gl_VertexIndex; }';
const CAPTURED = 'layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out int value;';

/** The words that a draw feeds back into a buffer that has room for `room`, and its counter. */
function capture(call: DrawCall & { count: number }, room: number) {
  const { TRANSFORM_FEEDBACK_BUFFER_EXT, TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT } = VkBufferUsage;
  const output = new GpuBuffer(gpu, room * 4, TRANSFORM_FEEDBACK_BUFFER_EXT);
  const counter = new GpuBuffer(gpu, 4, TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT);
  const record = (commands: number) => {
    vk.cmdBindTransformFeedbackBuffersEXT(commands, 0, [output.handle], [0], [room * 4]);
    vk.cmdBeginTransformFeedbackEXT(commands, 0, [0], [0]);
    vk.cmdDraw(commands, call.count, 1, 0, 0);
    vk.cmdEndTransformFeedbackEXT(commands, 0, [counter.handle], [0]);
  };
  draw({ ...call, fragment: 'void main() {}', record }, { gpu });
  return [...output.read(Int32Array).subarray(0, counter.read(Uint32Array)[0] / 4)];
}

test('transform feedback keeps API order, and stops at the last whole primitive that fits', () => {
  const vertex = `${CAPTURED} void main() { value = gl_VertexIndex; }`;
  const expected = Array.from({ length: 2997 }, (_, index) => index);
  expect(capture({ vertex, count: 6000 }, 2999)).toEqual(expected);
});

test('a geometry shader gets the neighbours of a triangle strip', () => {
  const geometry = `
    layout(triangles_adjacency) in;
    layout(points, max_vertices = 6) out;
    layout(location = 0) in int index[];
    ${CAPTURED}
    void main() { for (int i = 0; i < 6; i++) { value = index[i]; EmitVertex(); } }`;
  const inputAssembly = { topology: VkPrimitiveTopology.TRIANGLE_STRIP_WITH_ADJACENCY };
  const words = capture({ vertex: PASS_INDEX, geometry, inputAssembly, count: 10 }, 18);
  expect(words.slice(0, 6)).toEqual([0, 1, 2, 6, 4, 3]);
  expect(words.slice(12)).toEqual([4, 2, 6, 9, 8, 7]);
});

test('geometry invocations emit in order, each as much as it likes', () => {
  const geometry = `
    layout(points, invocations = 3) in;
    layout(points, max_vertices = 4) out;
    layout(location = 0) in int index[];
    ${CAPTURED}
    void main() {
      for (int i = 0; i < (index[0] + gl_InvocationID) % 5; i++) {
        value = index[0] * 100 + gl_InvocationID * 10 + i;
        EmitVertex();
      }
    }`;
  const expected: number[] = [];
  for (let index = 0; index < 700; index++) {
    for (let invocation = 0; invocation < 3; invocation++) {
      for (let i = 0; i < (index + invocation) % 5; i++)
        expected.push(index * 100 + invocation * 10 + i);
    }
  }
  const inputAssembly = { topology: VkPrimitiveTopology.POINT_LIST };
  expect(capture({ vertex: PASS_INDEX, geometry, inputAssembly, count: 700 }, 9000)).toEqual(
    expected,
  );
});

test.each([
  { rasterizationStream: 0, red: 255 },
  { rasterizationStream: 1, red: 0 },
])('without a geometry shader only stream 0 has primitives: %o', ({ red, ...stream }) => {
  const fragment = 'layout(location = 0) out vec4 color; void main() { color = vec4(1); }';
  const pNext = struct(VkPipelineRasterizationStateStreamCreateInfoEXT, stream);
  expect(draw({ fragment, rasterization: { pNext } }, { gpu }).at(9, 9)[0]).toBe(red);
});

test("strips from a geometry shader agree with lavapipe's", () => {
  const geometry = `
    layout(points) in;
    layout(triangle_strip, max_vertices = 10) out;
    layout(location = 0) in int index[];
    layout(location = 0) out vec4 color;
    void main() {
      for (int i = 0; i < 10; i++) {
        gl_Position = vec4(i / 2 * 0.375 - 0.75, index[0] * 0.5 - 0.875 + i % 2 * 0.25, 0, 1);
        color = vec4(i / 9.0, gl_PrimitiveIDIn / 3.0, i % 2, 1);
        EmitVertex();
        if (i == 3) EndPrimitive();
      }
    }`;
  const inputAssembly = { topology: VkPrimitiveTopology.POINT_LIST };
  const call = {
    vertex: PASS_INDEX,
    geometry,
    inputAssembly,
    count: 4,
    rasterization: { cullMode: 2 },
  };
  assertLikeReference('geometry-strips', (device) => draw(call, { gpu: device }));
});

test('a geometry shader that claims more vertices than the limit is refused', () => {
  const source = 'layout(points) in; layout(points, max_vertices = 201) out; void main() {}';
  const geometry = glsl('geom', source).map((word) => (word === 201 ? 1e9 : word));
  const inputAssembly = { topology: VkPrimitiveTopology.POINT_LIST };
  expect(() => draw({ geometry, inputAssembly })).toThrow(/ERROR_UNKNOWN/);
});
