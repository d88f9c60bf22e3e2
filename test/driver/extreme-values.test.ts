// NaN, infinite and huge values may give any picture, but never an access outside an image.
// The guard bytes around every image catch a stray write, and would show in a stray read.
import { expect, test } from 'vitest';
import {
  createSampler,
  draw,
  Image,
  texture,
  VkFilter,
  VkFormat,
  VkImageCreate,
  VkPrimitiveTopology,
  VkSamplerAddressMode,
  uniformBuffer,
  GpuBuffer,
  withGpu,
  type ImageOptions,
} from '../support/index.ts';
import { Random } from '../support/random.ts';
import { colored } from './scenes/scene.ts';

const MAGNITUDES = [
  0,
  1e-42,
  1e-20,
  1,
  32767.9,
  65536,
  2 ** 23,
  2 ** 31,
  2 ** 32,
  1e20,
  3.4e38,
  Infinity,
];
const EXTREMES = [NaN, ...MAGNITUDES, ...MAGNITUDES.map((value) => -value)];
const { POINT_LIST, LINE_LIST, TRIANGLE_LIST, TRIANGLE_STRIP } = VkPrimitiveTopology;

/** Ordinary vertices, in which one coordinate in four is extreme. */
function wildVertices(count: number): number[][] {
  const random = new Random(5);
  const sometimes = (value: number) => (random.chance(0.25) ? random.pick(EXTREMES) : value);
  return Array.from({ length: count }, () => [
    ...[2 * random.fraction() - 1, 2 * random.fraction() - 1, random.fraction(), 1].map(sometimes),
    ...[1, 0, 0, 1],
  ]);
}

const WILD_POINT_SIZES = `
  layout(location = 0) in vec4 position;
  layout(location = 1) in vec4 vertexColor;
  layout(location = 0) out vec4 color;
  void main() { gl_Position = position; gl_PointSize = position.x * 9.0; color = vertexColor; }`;

test.each(
  [POINT_LIST, LINE_LIST, TRIANGLE_LIST, TRIANGLE_STRIP].flatMap((topology) => [
    { name: VkPrimitiveTopology[topology], topology, samples: 1, depthClampEnable: false },
    { name: VkPrimitiveTopology[topology], topology, samples: 4, depthClampEnable: true },
  ]),
)('extreme vertices of a $name stay inside a target of $samples samples', (options) => {
  const { topology, samples, depthClampEnable } = options;
  const wild = colored(wildVertices(3000), {
    vertex: WILD_POINT_SIZES,
    fragment: 'layout(location = 0) out vec4 color; void main() { color = vec4(1, 0, 0, 1); }',
    inputAssembly: { topology },
    rasterization: { depthClampEnable },
  });
  const corner = [
    [-1, -1],
    [0, -1],
    [-1, 0],
  ].map((point) => [...point, 0, 1, 0, 1, 0, 1]);
  const afterwards = colored(corner, { depthStencil: { depthTestEnable: false } });
  const target = { width: 70, height: 67, samples, depthFormat: VkFormat.D32_SFLOAT };
  const picture = draw([wild, afterwards], target);
  expect(picture.at(3, 3)).toEqual([0, 255, 0, 255]);
  expect(picture.pixels.some((value, index) => index % 4 === 0 && value > 0)).toBe(true);
});

const SHAPES: [type: string, coordinate: string, options: Partial<ImageOptions>][] = [
  ['sampler2D', 'wild.xy', {}],
  ['sampler2D', 'wild.xy', { width: 16, height: 16 }],
  ['sampler2DArray', 'wild', { layers: 3 }],
  ['sampler3D', 'wild', { depth: 3 }],
  ['samplerCube', 'wild', { height: 13, layers: 6, flags: VkImageCreate.CUBE_COMPATIBLE }],
];

/** An image of zeroes but for its alpha, so that any other byte that is read shows as colour. */
function blackImage(...args: ConstructorParameters<typeof Image>): Image {
  const image = new Image(...args);
  for (let level = 0; level < image.levels; level++) {
    const { width, height, depth } = image.extent(level);
    image.upload(new Uint32Array(width * height * depth * image.layers).fill(0xff000000), level);
  }
  return image;
}

const { REPEAT, MIRRORED_REPEAT, CLAMP_TO_EDGE, CLAMP_TO_BORDER } = VkSamplerAddressMode;
const SAMPLERS = [REPEAT, MIRRORED_REPEAT, CLAMP_TO_EDGE, CLAMP_TO_BORDER].flatMap((mode) =>
  [VkFilter.NEAREST, VkFilter.LINEAR].map((filter) => ({
    ...{ addressModeU: mode, addressModeV: mode, addressModeW: mode },
    ...{ magFilter: filter, minFilter: filter },
  })),
);

test.each(SHAPES)('extreme coordinates stay inside a %s at %s of %j', (type, coordinate, shape) =>
  withGpu((gpu) => {
    const count = EXTREMES.length;
    const fragment = `
      layout(binding = 0) uniform ${type} image;
      layout(binding = 1) uniform Extremes { vec4 extremes[${count}]; };
      layout(location = 0) out vec4 color;
      void main() {
        ivec2 pixel = ivec2(gl_FragCoord.xy);
        vec3 wild = vec3(extremes[pixel.x % ${count}].x, extremes[pixel.y].x, extremes[pixel.x / ${count}].x);
        vec4 implicit = texture(image, ${coordinate}), explicit = textureLod(image, ${coordinate}, wild.z);
        color = vec4(greaterThan(implicit, vec4(0))) + vec4(greaterThan(explicit, vec4(0)));
      }`;
    const image = blackImage(gpu, { width: 13, height: 7, levels: 'all', ...shape });
    const extremes = new GpuBuffer(gpu, Float32Array.from(EXTREMES.flatMap((x) => [x, 0, 0, 0])));
    for (const sampler of SAMPLERS) {
      const descriptors = [texture(image, createSampler(gpu, sampler)), uniformBuffer(extremes)];
      const { pixels } = draw({ fragment, descriptors }, { width: count * count, height: count });
      const colors = new Set(new Uint32Array(pixels.buffer));
      expect(
        [...colors].filter((color) => color !== 0),
        JSON.stringify(sampler),
      ).toEqual([0xff000000]);
    }
  }),
);
