import { expect, test } from 'vitest';
import {
  GpuBuffer,
  Image,
  vk,
  VkFilter,
  VkFormat,
  VkImageAspect,
  VkImageLayout,
  withGpu,
} from '../support/index.ts';
import { blitTo, expectClose, onBoth, randomBytes, randomImage } from './support.ts';

const { GENERAL } = VkImageLayout;
const same = (a: Uint8Array, b: Uint8Array) => Buffer.compare(a, b) === 0;

test.each([1, 65536, 200_003, 17 * 2 ** 20 + 5])('a copy of %i bytes moves just those', (size) =>
  withGpu((gpu) => {
    const bytes = Buffer.alloc(size + 3, randomBytes(1021));
    const [source, target] = [new GpuBuffer(gpu, bytes), new GpuBuffer(gpu, size + 8)];
    const region = { srcOffset: 3, dstOffset: 7, size };
    gpu.run((commands) => vk.cmdCopyBuffer(commands, source.handle, target.handle, [region]));
    expect(
      same(target.bytes, Buffer.concat([Buffer.alloc(7), bytes.subarray(3), Buffer.alloc(1)])),
    ).toBe(true);
  }),
);

test.each([4, 36, 200_004, 17 * 2 ** 20])('a fill of %i bytes writes just those', (size) =>
  withGpu((gpu) => {
    const buffer = new GpuBuffer(gpu, size + 8);
    gpu.run((commands) => vk.cmdFillBuffer(commands, buffer.handle, 4, size, 0x04030201));
    const filled = Buffer.alloc(size, Uint8Array.of(1, 2, 3, 4));
    expect(same(buffer.bytes, Buffer.concat([Buffer.alloc(4), filled, Buffer.alloc(4)]))).toBe(
      true,
    );
  }),
);

test('slices of a volume are copied into layers', () => {
  const [actual, expected] = onBoth((gpu) => {
    const volume = randomImage(gpu, { width: 9, height: 7, depth: 5 });
    const array = randomImage(gpu, { width: 16, height: 12, layers: 4, levels: 2 });
    const region = {
      srcSubresource: volume.subresource(),
      srcOffset: { x: 2, y: 1, z: 2 },
      dstSubresource: { ...array.subresource(1), baseArrayLayer: 1, layerCount: 2 },
      dstOffset: { x: 1, y: 2 },
      extent: { width: 5, height: 3, depth: 2 },
    };
    gpu.run((commands) =>
      vk.cmdCopyImage(commands, volume.handle, GENERAL, array.handle, GENERAL, [region]),
    );
    return array.download(1);
  });
  expect(actual).toEqual(expected);
});

test('a clear of the stencil leaves the depth', () =>
  withGpu((gpu) => {
    const { DEPTH, STENCIL } = VkImageAspect;
    const image = new Image(gpu, { width: 3, height: 1, format: VkFormat.D32_SFLOAT_S8_UINT });
    image.upload(Float32Array.of(0.25, 0.5, 1), 0, DEPTH);
    const range = { ...image.range, aspectMask: STENCIL };
    gpu.run((commands) =>
      vk.cmdClearDepthStencilImage(commands, image.handle, GENERAL, { stencil: 0x142 }, [range]),
    );
    expect([...new Float32Array(image.download(0, DEPTH).buffer)]).toEqual([0.25, 0.5, 1]);
    expect([...image.download(0, STENCIL)]).toEqual([0x42, 0x42, 0x42]);
  }));

test.each([
  ['halved', {}, { width: 11, height: 5 }],
  ['halved in sRGB', { format: VkFormat.R8G8B8A8_SRGB }, { width: 11, height: 5 }],
  ['halved with one channel', { format: VkFormat.R8_UNORM }, { width: 11, height: 5 }],
  ['enlarged', { layers: 2 }, { width: 50, height: 17 }],
  ['enlarged and converted', {}, { width: 50, height: 17, format: VkFormat.B8G8R8A8_UNORM }],
  ['reordered', {}, { format: VkFormat.B8G8R8A8_UNORM }],
  ['shrunk in depth', { depth: 6 }, { width: 9, height: 7, depth: 4 }],
])('a blit is %s as on lavapipe', (_, from, to) => {
  for (const mirror of [false, true]) {
    const [actual, expected] = onBoth((gpu) => {
      const source = randomImage(gpu, { width: 22, height: 10, ...from });
      const bytes = blitTo(gpu, source, to, { filter: VkFilter.LINEAR, mirror }).download();
      return [...bytes].map((byte) => byte / 255);
    });
    expectClose(actual, expected, 3.5 / 255);
  }
});

test('a resolve writes just its rectangle', () =>
  withGpu((gpu) => {
    const samples = new Image(gpu, { width: 12, height: 2, samples: 4 });
    const target = new Image(gpu, { width: 12, height: 2 }).upload(new Uint32Array(24));
    const float32 = [1, 0, 0.2, 0];
    gpu.run((commands) =>
      vk.cmdClearColorImage(commands, samples.handle, GENERAL, { float32 }, [samples.range]),
    );
    const region = {
      srcSubresource: samples.subresource(),
      dstSubresource: target.subresource(),
      dstOffset: { x: 1 },
      extent: { width: 10, height: 1, depth: 1 },
    };
    gpu.run((commands) =>
      vk.cmdResolveImage(commands, samples.handle, GENERAL, target.handle, GENERAL, [region]),
    );
    const expected = new Uint32Array(24).fill(0x3300ff, 1, 11);
    expect(new Uint32Array(target.download().buffer)).toEqual(expected);
  }));

test('a region outside its image is refused', () =>
  withGpu((gpu) => {
    const [image, buffer] = [new Image(gpu, { width: 4, height: 4 }), new GpuBuffer(gpu, 4096)];
    const region = {
      imageSubresource: image.subresource(),
      imageExtent: { width: 4, height: 64, depth: 1 },
    };
    expect(() =>
      gpu.run((commands) =>
        vk.cmdCopyBufferToImage(commands, buffer.handle, image.handle, GENERAL, [region]),
      ),
    ).toThrow(/UNKNOWN/);
  }));
