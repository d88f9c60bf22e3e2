import { expect, onTestFinished, test } from 'vitest';
import {
  createSampler,
  Gpu,
  GpuBuffer,
  Image,
  testedManifest,
  texture,
  vk,
  VkFormat,
  VkImageLayout,
} from '../support/index.ts';
import { probe } from './support.ts';

test.each([
  ['R8_UNORM', 11],
  ['R8G8B8A8_UNORM', 3],
])('texels of %s past 2 GiB are reached', (name, layers) => {
  // Without guard bytes, so that the image's pages stay untouched.
  const gpu = new Gpu({ manifest: testedManifest });
  onTestFinished(() => gpu.destroy());
  const image = new Image(gpu, { width: 16384, height: 16384, layers, format: VkFormat[name] });
  const region = {
    imageSubresource: { ...image.subresource(), baseArrayLayer: layers - 1, layerCount: 1 },
    imageOffset: { x: 8191, y: 8191 },
    imageExtent: { width: 2, height: 2, depth: 1 },
  };
  const { handle } = new GpuBuffer(gpu, new Uint8Array(16).fill(255));
  gpu.run((commands) =>
    vk.cmdCopyBufferToImage(commands, handle, image.handle, VkImageLayout.GENERAL, [region]),
  );
  const values = probe(gpu, {
    type: 'sampler2DArray',
    expression: 'textureLod(t, p.xyz, 0).r, texelFetch(t, ivec3(p.xy * 16384, p.z), 0).r, 0, 0',
    descriptor: texture(image, createSampler(gpu)),
    points: Float32Array.of(0.5, 0.5, layers - 1, 0),
  });
  expect([...values]).toEqual([1, 1, 0, 0]);
});
