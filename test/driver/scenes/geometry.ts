// From vertices to covered pixels.
import {
  GpuBuffer,
  vk,
  VkCullMode,
  VkFormat,
  VkFrontFace,
  VkPolygonMode,
  VkPrimitiveTopology,
  type DrawCall,
} from '../../support/index.ts';
import { colored, drawn, EDGES, randomTriangles, SIZE, type Scenes } from './scene.ts';

const TRIANGLES = randomTriangles(12, 1.2);
const { TRIANGLE_STRIP, TRIANGLE_FAN, LINE_LIST, LINE_STRIP, POINT_LIST } = VkPrimitiveTopology;
/** Vulkan lets a driver draw lines by either of two rules, which differ at steps and ends. */
const LINES = { channel: 8, outliers: 0.004 };

const CHECKERS = `
  layout(location = 0) in vec4 color;
  layout(location = 0) out vec4 result;
  void main() { result = vec4(color.rg, (int(color.r * 8.0) + int(color.g * 8.0)) & 1, 1); }`;

/** A floor whose near edge lies at this w, which is behind the eye when negative. */
const floor = (nearW: number) => [
  [-1, 0.6, nearW - 0.1, nearW, 0, 0, 0, 1],
  [1.3, 0.7, nearW - 0.1, nearW, 1, 0, 0, 1],
  [-1, -0.9, 3.9, 4, 0, 1, 0, 1],
  [1.1, -0.9, 3.9, 4, 1, 1, 0, 1],
];

const SPRITES: DrawCall = {
  vertex: `
    layout(location = 0) in vec2 corner;
    layout(location = 1) in vec2 centre;
    layout(location = 2) in vec4 tint;
    layout(location = 0) out vec4 color;
    void main() {
      gl_Position = vec4(centre + corner * (0.1 + 0.03 * float(gl_InstanceIndex)), 0, 1);
      color = tint;
    }`,
  vertexBuffers: [
    { attributes: [VkFormat.R32G32_SFLOAT], data: Float32Array.of(-1, -1, 1, -0.6, 0, 1) },
    {
      attributes: [VkFormat.R16G16_SNORM],
      data: Int16Array.from({ length: 18 }, (_, index) => 24000 * Math.sin(index * index)),
      perInstance: true,
    },
    {
      attributes: [VkFormat.R8G8B8A8_UNORM],
      data: Uint8Array.from({ length: 36 }, (_, index) => 60 + ((index * 83) % 190)),
      perInstance: true,
    },
  ],
};

const culled = (cullMode: VkCullMode, frontFace: VkFrontFace) =>
  drawn(colored(TRIANGLES, { rasterization: { cullMode, frontFace } }), EDGES);

const assembled = (topology: VkPrimitiveTopology, count: number) =>
  colored(TRIANGLES.slice(0, count), { inputAssembly: { topology } });

export const geometryScenes: Scenes = {
  'overlapping triangles keep their order': drawn(colored(TRIANGLES), EDGES),
  'many tiny triangles keep their order': drawn(colored(randomTriangles(20000, 0.06)), {
    channel: 24,
    outliers: 0.02,
  }),
  '16-bit indices': drawn(
    colored(TRIANGLES, { indices: Uint16Array.of(35, 2, 17, 2, 17, 9, 30, 4, 35) }),
    EDGES,
  ),
  '32-bit indices with a first index and a vertex offset': drawn(
    colored(TRIANGLES, {
      indices: Uint32Array.of(0, 0, 70035, 70002, 70017, 70009, 70020, 70011),
      record: (commands) => vk.cmdDrawIndexed(commands, 6, 1, 2, -70000, 0),
    }),
    EDGES,
  ),
  'a strip with primitive restart': drawn(
    colored(TRIANGLES, {
      indices: Uint16Array.of(0, 4, 8, 12, 0xffff, 20, 0xffff, 30, 25, 17, 33, 2),
      inputAssembly: { topology: TRIANGLE_STRIP, primitiveRestartEnable: true },
      rasterization: { cullMode: VkCullMode.FRONT },
    }),
    EDGES,
  ),
  'a triangle fan': drawn(assembled(TRIANGLE_FAN, 9), EDGES),
  'a line list': drawn(assembled(LINE_LIST, 36), LINES),
  'a line strip': drawn(assembled(LINE_STRIP, 14), LINES),
  'triangles as outlines': drawn(
    colored(TRIANGLES.slice(0, 15), { rasterization: { polygonMode: VkPolygonMode.LINE } }),
    LINES,
  ),
  'points of several sizes': drawn(
    {
      vertex: `void main() {
        gl_Position = vec4(0.8 * sin(vec2(1.3, 2.9) * float(gl_VertexIndex + 1)), 0, 1);
        gl_PointSize = float(2 + 2 * gl_VertexIndex);
      }`,
      fragment: `layout(location = 0) out vec4 color;
        void main() { color = vec4(gl_PointCoord, 1, 1); }`,
      inputAssembly: { topology: POINT_LIST },
      count: 12,
    },
    { channel: 8, outliers: 0.004 },
  ),
  'instances with attributes of their own': drawn({ ...SPRITES, instances: 9 }, EDGES),
  'an indirect draw from a later instance': drawn((gpu) => {
    const draws = new GpuBuffer(gpu, Uint32Array.of(3, 2, 0, 1, 3, 3, 0, 6));
    return {
      ...SPRITES,
      record: (commands) => vk.cmdDrawIndirect(commands, draws.handle, 0, 2, 16),
    };
  }, EDGES),
  'back faces culled': culled(VkCullMode.BACK, VkFrontFace.COUNTER_CLOCKWISE),
  'front faces culled': culled(VkCullMode.FRONT, VkFrontFace.COUNTER_CLOCKWISE),
  'back faces culled, clockwise': culled(VkCullMode.BACK, VkFrontFace.CLOCKWISE),
  'perspective interpolation': drawn(
    colored(floor(0.8), { fragment: CHECKERS, inputAssembly: { topology: TRIANGLE_STRIP } }),
    EDGES,
  ),
  'clipping of vertices behind the eye': drawn(
    colored(floor(-2), { fragment: CHECKERS, inputAssembly: { topology: TRIANGLE_STRIP } }),
    EDGES,
  ),
  'clipping by the near and far planes': drawn(
    colored(TRIANGLES.map((vertex) => vertex.with(2, 3 * vertex[2] - 1))),
    EDGES,
  ),
  'clipping of vertices far outside the viewport': drawn(
    colored([
      [-900, -880, 0, 1, 1, 0, 0, 1],
      [700, 684, 0, 1, 0, 1, 0, 1],
      [0.5, -0.9, 0, 1, 0, 0, 1, 1],
    ]),
    { outliers: 0.01 },
  ),
  'clip and cull distances': drawn(
    colored(TRIANGLES, {
      vertex: `
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 vertexColor;
        layout(location = 0) out vec4 color;
        out float gl_ClipDistance[2];
        out float gl_CullDistance[1];
        void main() {
          gl_Position = position;
          gl_ClipDistance[0] = position.x + 0.5 * position.y + 0.4;
          gl_ClipDistance[1] = 0.7 - position.y;
          gl_CullDistance[0] = float(gl_VertexIndex / 3 % 4) - 0.5;
          color = vertexColor;
        }`,
    }),
    EDGES,
  ),
  'a flipped viewport and a scissor': drawn(
    colored(TRIANGLES, {
      record(commands) {
        const viewport = { x: 20, y: SIZE.height - 9, width: 120, height: -100, maxDepth: 1 };
        vk.cmdSetViewport(commands, 0, [viewport]);
        vk.cmdSetScissor(commands, 0, [
          { offset: { x: 33, y: 5 }, extent: { width: 120, height: 94 } },
        ]);
        vk.cmdDraw(commands, TRIANGLES.length, 1, 0, 0);
      },
    }),
    EDGES,
  ),
};
