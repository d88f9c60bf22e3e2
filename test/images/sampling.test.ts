import { describe, expect, test } from 'vitest';
import {
  assertLikeReference,
  createSampler,
  draw,
  Image,
  struct,
  testGpu,
  texture,
  VkBorderColor,
  VkCompareOp,
  VkComponentSwizzle,
  VkFilter,
  VkFormat,
  VkImageCreate,
  VkSamplerAddressMode as Mode,
  VkSamplerMipmapMode,
  VkSamplerReductionMode,
  VkSamplerReductionModeCreateInfo,
  withGpu,
} from '../support/index.ts';
import { expectClose, onBoth, probe, randomFloats, randomImage } from './support.ts';

const points = randomFloats(4 * 512, -1.5, 2.5, 7);
const NEAREST = {
  magFilter: VkFilter.NEAREST,
  minFilter: VkFilter.NEAREST,
  mipmapMode: VkSamplerMipmapMode.NEAREST,
};
const CUBE = { width: 8, height: 8, layers: 6, flags: VkImageCreate.CUBE_COMPATIBLE };
const addressing = (mode) => ({
  addressModeU: mode,
  addressModeV: mode,
  addressModeW: mode,
  borderColor: VkBorderColor.FLOAT_OPAQUE_WHITE,
});

function expectLikeReference(
  type,
  expression,
  { image = {}, sampler = {}, view = {}, ...rest } = {},
) {
  const [actual, expected] = onBoth((gpu) => {
    const texels = randomImage(gpu, { width: 13, height: 10, levels: 'all', ...image });
    const descriptor = texture(texels.view(view), createSampler(gpu, sampler));
    // lavapipe 22 crashes on a dynamic index.
    const indirect = rest.indirect && gpu === testGpu();
    return probe(gpu, { type, expression, descriptor, points, indirect });
  });
  expect(new Set(expected).size).toBeGreaterThan(1);
  expectClose(actual, expected, 4 / 255, rest.outliers ?? 0.005);
}

const MODES = [
  'REPEAT',
  'MIRRORED_REPEAT',
  'CLAMP_TO_EDGE',
  'CLAMP_TO_BORDER',
  'MIRROR_CLAMP_TO_EDGE',
];

describe.each(MODES)('%s', (name) => {
  const sampler = addressing(Mode[name]);
  test('trilinear', () =>
    expectLikeReference('sampler2D', 'textureLod(t, p.xy, p.z)', { sampler }));

  test('nearest', () =>
    expectLikeReference('sampler2D', 'textureLod(t, p.xy, p.z)', {
      sampler: { ...sampler, ...NEAREST },
    }));

  test('with an offset', () =>
    expectLikeReference('sampler2D', 'textureLodOffset(t, p.xy, 0, ivec2(-7, 5))', { sampler }));

  test('3D', () =>
    expectLikeReference('sampler3D', 'textureLod(t, p.xyz, p.w)', {
      sampler,
      image: { depth: 5 },
    }));
});

test.each([
  'R8_UNORM',
  'R8G8_UNORM',
  'B8G8R8A8_SRGB',
  'R5G6B5_UNORM_PACK16',
  'A2B10G10R10_UNORM_PACK32',
  'R16G16B16A16_SFLOAT',
  'R32G32B32A32_SFLOAT',
])('%s is filtered', (name) =>
  expectLikeReference('sampler2D', 'textureLod(t, p.xy, p.z)', {
    image: { format: VkFormat[name] },
  }),
);

describe.each([false, true])('with a dynamic index: %s', (indirect) => {
  test('array layers are rounded and clamped', () =>
    expectLikeReference('sampler2DArray', 'textureLod(t, p.xyz * 2, p.w)', {
      image: { layers: 3 },
      indirect,
    }));

  test('a cube is seamless', () =>
    expectLikeReference('samplerCube', 'textureLod(t, p.xyz - 0.5, 0)', {
      image: CUBE,
      outliers: 0.03,
      indirect,
    }));

  test('a cube array finds its cube', () =>
    expectLikeReference('samplerCubeArray', 'textureLod(t, p - 0.5, 1)', {
      image: { ...CUBE, layers: 18 },
      sampler: NEAREST,
      indirect,
    }));

  test('a gather follows the swizzle', () =>
    expectLikeReference('sampler2D', 'textureGatherOffset(t, p.xy, ivec2(2, -3), 1)', {
      view: { components: { g: VkComponentSwizzle.A } },
      outliers: 0.02,
      indirect,
    }));

  test('depths are compared before they are filtered', () =>
    expectLikeReference('sampler2DShadow', 'textureLod(t, vec3(p.xy, fract(p.z)), 0)', {
      image: { format: VkFormat.D16_UNORM },
      sampler: { compareEnable: true, compareOp: VkCompareOp.LESS },
      indirect,
    }));

  test('gradients choose the level', () =>
    expectLikeReference('sampler2D', 'textureGrad(t, p.xy, vec2(exp2(i % 4) / 13, 0), vec2(0))', {
      indirect,
    }));

  test('each lane gets the size of its own level', () =>
    withGpu((gpu) => {
      const image = new Image(gpu, { width: 13, height: 3, layers: 5, levels: 3 });
      const sizes = probe(gpu, {
        type: 'sampler2DArray',
        expression: 'textureSize(t, i), textureQueryLevels(t)',
        descriptor: texture(image, createSampler(gpu)),
        points: new Float32Array(12),
        indirect,
      });
      expect([...sizes]).toEqual([13, 3, 5, 3, 6, 1, 5, 3, 3, 1, 5, 3]);
    }));
});

test('magnification and minification have their own filters', () =>
  expectLikeReference('sampler2D', 'textureLod(t, p.xy, p.z)', {
    sampler: { magFilter: VkFilter.NEAREST },
  }));

test('the bias and the LOD range apply', () =>
  expectLikeReference('sampler2D', 'textureLod(t, p.xy, p.z)', {
    sampler: { mipLodBias: 0.75, minLod: 0.5, maxLod: 2.25 },
  }));

/** Samples a one-channel float image that is two texels high, and gives the red values. */
function sampleRow(row: number[], sampler, expression: string, coordinates: number[]) {
  return withGpu((gpu) => {
    const image = new Image(gpu, { width: row.length, height: 2, format: VkFormat.R32_SFLOAT });
    const descriptor = texture(
      image.upload(Float32Array.of(...row, ...row)),
      createSampler(gpu, sampler),
    );
    const points = Float32Array.from(coordinates.flatMap((s) => [s, 0.5, 0, 0]));
    return [
      ...probe(gpu, { type: 'sampler2D', expression, descriptor, points }).filter(
        (_, at) => at % 4 === 0,
      ),
    ];
  });
}

test('a minimum ignores texels that have no weight', () => {
  const pNext = struct(VkSamplerReductionModeCreateInfo, {
    reductionMode: VkSamplerReductionMode.MIN,
  });
  expect(
    sampleRow([5, 3, 9, 1], { pNext }, 'textureLod(t, p.xy, 0)', [1 / 8, 2 / 8, 5 / 8]),
  ).toEqual([5, 3, 9]);
});

test('an infinite neighbour with no weight leaves a texel alone', () => {
  expect(sampleRow([2, Infinity], {}, 'textureLod(t, p.xy, 0)', [1 / 4])).toEqual([2]);
});

test('anisotropy averages along the long axis of the footprint', () => {
  const expression = 'textureGrad(t, p.xy, vec2(0.5, 0), vec2(0, 0.01))';
  const row = [0, 0, 8, 0, 0, 4, 0, 0];
  expect(sampleRow(row, {}, expression, [0.5])).toEqual([0]);
  expect(sampleRow(row, { anisotropyEnable: true, maxAnisotropy: 4 }, expression, [0.5])).toEqual([
    3,
  ]);
});

test.each(MODES)('wild coordinates stay inside the image with %s', (name) =>
  withGpu((gpu) => {
    const wild = [NaN, Infinity, -Infinity, 3e38, -3e38, 2 ** 31, -1e-30, 0];
    const points = Float32Array.from(
      { length: 4 * 512 },
      (_, at) => wild[(at >> (2 + 3 * ((at & 3) % 3))) & 7],
    );
    const kinds = {
      sampler2D: ['xy', {}],
      sampler2DArray: ['xyz', { layers: 2 }],
      samplerCube: ['xyz', CUBE],
    };
    for (const [type, [coordinates, options]] of Object.entries(kinds)) {
      const image = new Image(gpu, { width: 8, height: 8, levels: 2, ...options });
      for (const level of [0, 1]) image.upload(new Uint8Array(4 * 64 * 6).fill(255), level);
      const descriptor = texture(image, createSampler(gpu, addressing(Mode[name])));
      const expression = `textureLod(t, p.${coordinates}, p.z) * textureGather(t, p.${coordinates})`;
      // Any other memory holds a different pattern. A NaN weight may give any mix of the texels.
      const values = probe(gpu, { type, expression, descriptor, points });
      expect(values.filter((value) => value !== 1)).toHaveLength(0);
    }
  }),
);

test('a receding plane takes its levels from the derivatives', () => {
  const fragment = `
    layout(binding = 0) uniform sampler2D t;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() { color = texture(t, vec2(uv.x * exp2(6 * uv.y), 0.5)); }`;
  const scene = (gpu) => {
    const image = new Image(gpu, { width: 32, height: 1, levels: 'all' });
    for (let level = 0; level < image.levels; level++) {
      image.upload(new Uint32Array(32).fill(0xff000000 + 40 * level), level);
    }
    return draw({ fragment, descriptors: [texture(image, createSampler(gpu))] }, { gpu });
  };
  assertLikeReference('receding plane', scene, { channel: 6 });
});
