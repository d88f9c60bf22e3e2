// Fragment shading, and the tests and blending that follow it.
import {
  vk,
  VkBlendFactor,
  VkBlendOp,
  VkCompareOp,
  VkFormat,
  VkImageAspect,
  VkLogicOp,
  VkStencilOp,
  type DrawCall,
  type TargetOptions,
  type Tolerance,
} from '../../support/index.ts';
import { colored, drawn, EDGES, randomTriangles, type Scenes } from './scene.ts';

const TRIANGLES = randomTriangles(24, 1.5, 2);
const WITH_DEPTH = { depthFormat: VkFormat.D32_SFLOAT, ...EDGES };
const BLENDED = { background: [0.2, 0.5, 0.7, 0.6], channel: 4, ...EDGES };
/** A sample that flips at an edge moves a resolved pixel by a share of the contrast. */
const MULTISAMPLED = { ...WITH_DEPTH, samples: 4, channel: 3, outliers: 0.02 };

/** The triangles, shaded by these statements. */
const shadedBy = (body: string, state: DrawCall = {}) =>
  colored(TRIANGLES, {
    fragment: `
      layout(location = 0) in vec4 color;
      layout(location = 0) out vec4 result;
      void main() { ${body} }`,
    ...state,
  });

function blended(
  source: VkBlendFactor,
  destination: VkBlendFactor,
  op: VkBlendOp,
  target: TargetOptions & Tolerance = {},
) {
  const blend = {
    blendEnable: true,
    ...{ srcColorBlendFactor: source, dstColorBlendFactor: destination, colorBlendOp: op },
    ...{ srcAlphaBlendFactor: destination, dstAlphaBlendFactor: source },
  };
  const colorBlend = { blendConstants: [0.3, 0.6, 0.9, 0.5] };
  return drawn(colored(TRIANGLES, { blend, colorBlend }), { ...BLENDED, ...target });
}

function stencilled(compareOp: VkCompareOp, passOp: VkStencilOp, state: DrawCall = {}) {
  const face = { compareOp, passOp, compareMask: 0xff, writeMask: 0xff, reference: 2 };
  const depthStencil = { depthTestEnable: false, stencilTestEnable: true, front: face, back: face };
  return colored(TRIANGLES, { depthStencil, ...state });
}

const { ONE, SRC_ALPHA, ONE_MINUS_SRC_ALPHA, DST_COLOR, CONSTANT_COLOR } = VkBlendFactor;

export const fragmentScenes: Scenes = {
  'flat and screen-linear varyings': drawn(
    {
      vertex: `
        layout(location = 0) flat out int corner;
        layout(location = 1) noperspective out float linear;
        layout(location = 2) out float corrected;
        void main() {
          corner = gl_VertexIndex;
          linear = corrected = float(corner % 3) / 2.0;
          float w = 1.0 + 4.0 * linear;
          gl_Position = vec4(sin(vec2(2.1, 4.6) * float(corner) + 0.4) * w, 0, w);
        }`,
      fragment: `
        layout(location = 0) flat in int corner;
        layout(location = 1) noperspective in float linear;
        layout(location = 2) in float corrected;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(float(corner) / 6.0, linear, corrected, 1); }`,
      count: 9,
    },
    EDGES,
  ),
  'the coordinate and the facing of a fragment': drawn(
    shadedBy('result = vec4(gl_FragCoord.xy / 160.0, gl_FragCoord.z, gl_FrontFacing);'),
    EDGES,
  ),
  'derivatives, at edges too': drawn(
    shadedBy(`
      float wave = sin(6.0 * color.r) * color.g;
      result = vec4(0.5 + 4.0 * vec3(dFdxFine(wave), dFdyFine(wave), dFdx(color.b)), 1);`),
    { channel: 3, ...EDGES },
  ),
  'a loop that ends at another step in each pixel': drawn(
    shadedBy(`
      uint value = uint(gl_FragCoord.x) + uint(gl_FragCoord.y) * 157u + 1u, steps = 0u;
      for (; value != 1u; steps++) value = (value & 1u) == 0u ? value / 2u : 3u * value + 1u;
      result = vec4(steps & 63u, steps / 4u, 0, 63) / 63.0;`),
    EDGES,
  ),
  'discarded fragments write no depth': drawn(
    shadedBy(
      'if (((int(gl_FragCoord.x) / 3 + int(color.r * 4.0)) & 1) == 0) discard; result = color;',
    ),
    WITH_DEPTH,
  ),
  'depth written by the shader': drawn(
    shadedBy('gl_FragDepth = color.g; result = color;'),
    WITH_DEPTH,
  ),
  'a 32-bit depth test': drawn(colored(TRIANGLES), WITH_DEPTH),
  'a 16-bit depth test': drawn(colored(TRIANGLES), { ...EDGES, depthFormat: VkFormat.D16_UNORM }),
  'equal depth after a depth-only draw': drawn(
    [
      colored(TRIANGLES, { blend: { colorWriteMask: 0 } }),
      colored(TRIANGLES, { depthStencil: { depthCompareOp: VkCompareOp.EQUAL } }),
    ],
    WITH_DEPTH,
  ),
  'a greater-than test after clearing a rectangle': drawn(
    colored(TRIANGLES, {
      depthStencil: { depthCompareOp: VkCompareOp.GREATER },
      record(commands) {
        const clears = [
          { aspectMask: VkImageAspect.DEPTH, clearValue: { depthStencil: { depth: 0.3 } } },
          { aspectMask: VkImageAspect.COLOR, clearValue: { color: { float32: [0, 0.2, 1, 1] } } },
        ];
        const rect = { offset: { x: 11, y: 23 }, extent: { width: 130, height: 71 } };
        vk.cmdClearAttachments(commands, clears, [{ rect, layerCount: 1 }]);
        vk.cmdDraw(commands, TRIANGLES.length, 1, 0, 0);
      },
    }),
    WITH_DEPTH,
  ),
  'depth bias lifts a coplanar draw': drawn(
    [
      colored(TRIANGLES),
      shadedBy('if (color.r < 0.5) discard; result = 1.0 - color;', {
        rasterization: {
          depthBiasEnable: true,
          depthBiasConstantFactor: -8,
          depthBiasSlopeFactor: -1,
        },
      }),
    ],
    { ...EDGES, depthFormat: VkFormat.D16_UNORM },
  ),
  'a stencil count of two layers': drawn(
    [
      stencilled(VkCompareOp.ALWAYS, VkStencilOp.INCREMENT_AND_CLAMP, {
        blend: { colorWriteMask: 0 },
      }),
      stencilled(VkCompareOp.EQUAL, VkStencilOp.KEEP),
    ],
    { ...EDGES, depthFormat: VkFormat.D32_SFLOAT_S8_UINT },
  ),
  'source-over blending': blended(SRC_ALPHA, ONE_MINUS_SRC_ALPHA, VkBlendOp.ADD),
  'source-over blending in sRGB': blended(SRC_ALPHA, ONE_MINUS_SRC_ALPHA, VkBlendOp.ADD, {
    format: VkFormat.B8G8R8A8_SRGB,
  }),
  'blending with constants': blended(CONSTANT_COLOR, DST_COLOR, VkBlendOp.SUBTRACT),
  'blending to the maximum': blended(ONE, ONE, VkBlendOp.MAX),
  'a colour write mask': drawn(colored(TRIANGLES, { blend: { colorWriteMask: 0b0101 } }), BLENDED),
  'a logic operation': drawn(
    shadedBy('result = vec4(0.2, 0.6, 1, 0);', {
      colorBlend: { logicOpEnable: true, logicOp: VkLogicOp.XOR },
    }),
    BLENDED,
  ),
  'four samples with depth': drawn(colored(TRIANGLES), MULTISAMPLED),
  'a sample mask': drawn(
    colored(TRIANGLES, { multisample: { pSampleMask: [0b0110] } }),
    MULTISAMPLED,
  ),
  'shading of each sample': drawn(
    shadedBy('result = vec4(gl_SampleID == 1, gl_SamplePosition.x * color.r, color.b, 1);'),
    MULTISAMPLED,
  ),
};
