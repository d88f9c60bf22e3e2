// With robustBufferAccess, an access outside a buffer is harmless. The guard bytes around every
// buffer catch a stray write, and their pattern would show in a stray read.
import { afterAll, describe, expect, test } from 'vitest';
import {
  compute,
  draw,
  GpuBuffer,
  Image,
  openGpu,
  storageBuffer,
  storageImage,
  storageTexels,
  uniformBuffer,
  uniformTexels,
  VkFormat,
  VkImageUsage,
  VkPrimitiveTopology,
} from '../support/index.ts';

const gpu = openGpu({ robust: true });
afterAll(() => gpu.destroy());

const INSIDE = 7;
const LANES = 16;
/** Just past the end, in the guard, far away, and those whose byte offsets wrap around. */
const FIRST_INDICES = [0, 5, 100, 2 ** 20, 2 ** 28, 2 ** 30, 2 ** 31 - 3, 2 ** 32 - 9];

/** The driver treats each of these kinds of index in its own way. */
const INDEX_KINDS = {
  uniform: 'first',
  consecutive: 'first + gl_LocalInvocationIndex',
  scattered: 'first + (gl_LocalInvocationIndex * gl_LocalInvocationIndex) % 23',
};

const filled = (words: number) => new GpuBuffer(gpu, new Uint32Array(words).fill(INSIDE));

describe.each(Object.entries(INDEX_KINDS))('a %s index', (_, index) => {
  /** Runs the statement from each first index, and gives every value that it put in `seen`. */
  function access(
    declaration: string,
    statement: string,
    descriptor: ReturnType<typeof storageBuffer>,
  ) {
    const shader = `
      layout(local_size_x = ${LANES}) in;
      layout(binding = 0) buffer Firsts { uint firsts[]; };
      layout(binding = 1) buffer Seen { uint seenByAll[]; };
      layout(binding = 2) ${declaration};
      void main() {
        uint first = firsts[gl_WorkGroupID.x], index = ${index}, seen = 0;
        ${statement};
        seenByAll[gl_GlobalInvocationID.x] = seen;
      }`;
    const groups = FIRST_INDICES.length;
    const arrays = [Uint32Array.from(FIRST_INDICES), new Uint32Array(groups * LANES)];
    return [...new Set(compute(shader, arrays, { gpu, groups, descriptors: [descriptor] })[1])];
  }

  function expectOwnDataOrZero(seen: number[]): void {
    expect(seen).toContain(INSIDE);
    expect(seen.filter((value) => value !== INSIDE && value !== 0)).toEqual([]);
  }

  const WORDS = 'buffer Data { uint data[]; }';
  const { R32_UINT } = VkFormat;

  test('reads nothing outside a storage buffer', () =>
    gpu.scoped(() =>
      expectOwnDataOrZero(access(WORDS, 'seen = data[index]', storageBuffer(filled(12)))),
    ));

  test('reads nothing outside a uniform buffer', () =>
    gpu.scoped(() => {
      const block = 'uniform Data { uvec4 data[1024]; }';
      expectOwnDataOrZero(access(block, 'seen = data[index].w', uniformBuffer(filled(64))));
    }));

  test('reads nothing outside a texel buffer', () =>
    gpu.scoped(() => {
      const texels = uniformTexels(gpu, filled(12), R32_UINT);
      const fetch = 'seen = texelFetch(data, int(index)).r';
      expectOwnDataOrZero(access('uniform usamplerBuffer data', fetch, texels));
    }));

  test.each([
    [WORDS, 'data[index] = 1'],
    [WORDS, 'atomicExchange(data[index], 1)'],
    ['buffer Data { uvec4 data[]; }', 'data[index] = uvec4(1)'],
  ])('writes nothing outside %s with %s', (declaration, statement) =>
    gpu.scoped(() => {
      const buffer = filled(12);
      access(declaration, statement, storageBuffer(buffer));
      expect(buffer.read(Uint32Array)[0]).toBe(1);
    }),
  );

  test('writes nothing outside a texel buffer', () =>
    gpu.scoped(() => {
      const buffer = filled(12);
      const store = 'imageStore(data, int(index), uvec4(1))';
      access(
        'layout(r32ui) uniform uimageBuffer data',
        store,
        storageTexels(gpu, buffer, R32_UINT),
      );
      expect(buffer.read(Uint32Array)[0]).toBe(1);
    }));

  test('touches nothing outside a storage image', () =>
    gpu.scoped(() => {
      const image = new Image(gpu, {
        width: 6,
        height: 6,
        format: R32_UINT,
        usage: VkImageUsage.STORAGE,
      });
      image.upload(new Uint32Array(36).fill(INSIDE));
      const statement = `
        seen = imageLoad(data, ivec2(index, 1)).r | imageLoad(data, ivec2(1, index)).r;
        imageStore(data, ivec2(index), uvec4(${INSIDE}))`;
      expectOwnDataOrZero(
        access('layout(r32ui) uniform uimage2D data', statement, storageImage(image)),
      );
    }));
});

test('an index outside a vertex buffer fetches nothing outside it', () => {
  const indices = Uint32Array.of(0, 3, 4, 100, 2 ** 20, 2 ** 30, 2 ** 31, 2 ** 32 - 2);
  const seen = gpu.scoped(() => {
    const values = new GpuBuffer(gpu, 4);
    const call = {
      vertex: `
        layout(location = 0) in uint value;
        layout(binding = 0) buffer Seen { uint allBits; };
        void main() { atomicOr(allBits, value); gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1.0; }`,
      fragment: 'layout(location = 0) out vec4 color; void main() { color = vec4(1); }',
      vertexBuffers: [{ attributes: [VkFormat.R32_UINT], data: new Uint32Array(4).fill(INSIDE) }],
      inputAssembly: { topology: VkPrimitiveTopology.POINT_LIST },
      descriptors: [storageBuffer(values)],
      indices,
    };
    draw(call, { gpu });
    return values.read(Uint32Array)[0];
  });
  expect(seen).toBe(INSIDE);
});
