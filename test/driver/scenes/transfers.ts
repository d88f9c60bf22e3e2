// Copies, clears and blits of images.
import {
  barrier,
  GpuBuffer,
  Picture,
  vk,
  VkFilter,
  VkFormat,
  VkImageLayout,
  type Gpu,
} from '../../support/index.ts';
import { SIZE, waves, wavyImage, type Scene, type Scenes } from './scene.ts';

const { GENERAL } = VkImageLayout;
type Box = [left: number, top: number, right: number, bottom: number];

function blitted(from: Box, to: Box, filter: VkFilter, format?: VkFormat): Scene['render'] {
  const corners = ([left, top, right, bottom]: Box) => [
    { x: left, y: top },
    { x: right, y: bottom, z: 1 },
  ];
  return (gpu) => {
    const source = wavyImage(gpu, { width: 96, height: 80, format });
    const target = wavyImage(gpu, SIZE);
    const region = {
      ...{ srcSubresource: source.subresource(), srcOffsets: corners(from) },
      ...{ dstSubresource: target.subresource(), dstOffsets: corners(to) },
    };
    gpu.run((commands) =>
      vk.cmdBlitImage(commands, source.handle, GENERAL, target.handle, GENERAL, [region], filter),
    );
    return Picture.of(target);
  };
}

function copyBetweenLayers(gpu: Gpu): Picture {
  const source = wavyImage(gpu, { width: 90, height: 70, layers: 3 });
  const target = wavyImage(gpu, { ...SIZE, layers: 2 });
  const layer = (baseArrayLayer: number) => ({
    ...source.subresource(),
    baseArrayLayer,
    layerCount: 1,
  });
  const region = {
    ...{ srcSubresource: layer(2), srcOffset: { x: 7, y: 3 } },
    ...{ dstSubresource: layer(1), dstOffset: { x: 61, y: 50 } },
    extent: { width: 83, height: 67, depth: 1 },
  };
  gpu.run((commands) =>
    vk.cmdCopyImage(commands, source.handle, GENERAL, target.handle, GENERAL, [region]),
  );
  return Picture.of(target);
}

function copyThroughPaddedRows(gpu: Gpu): Picture {
  const image = wavyImage(gpu, SIZE);
  const buffer = new GpuBuffer(gpu, waves(100, 100));
  const region = (x: number, y: number, width: number) => ({
    ...{ bufferOffset: 44, bufferRowLength: 100, imageSubresource: image.subresource() },
    ...{ imageOffset: { x, y }, imageExtent: { width, height: 59, depth: 1 } },
  });
  gpu.run((commands) => {
    vk.cmdCopyImageToBuffer(commands, image.handle, GENERAL, buffer.handle, [region(3, 5, 41)]);
    barrier(commands);
    vk.cmdCopyBufferToImage(commands, buffer.handle, image.handle, GENERAL, [region(70, 66, 87)]);
  });
  return Picture.of(image);
}

function clearOneLayerOfOneLevel(gpu: Gpu): Picture {
  const image = wavyImage(gpu, { width: 64, height: 32, layers: 3, levels: 2 }).generateMipmaps();
  const range = {
    ...image.range,
    baseMipLevel: 1,
    levelCount: 1,
    baseArrayLayer: 1,
    layerCount: 1,
  };
  const color = { float32: [1, 0.25, -3, 7] };
  gpu.run((commands) => vk.cmdClearColorImage(commands, image.handle, GENERAL, color, [range]));
  return Picture.of(image, 1);
}

const { LINEAR, NEAREST } = VkFilter;

export const transferScenes: Scenes = {
  'a copy between layers': { render: copyBetweenLayers, channel: 0 },
  'copies through a buffer with padded rows': { render: copyThroughPaddedRows, channel: 0 },
  'a clear of one layer of one level': { render: clearOneLayerOfOneLevel },
  'a blit that magnifies': { render: blitted([10, 10, 31, 27], [5, 9, 150, 120], LINEAR) },
  'a blit that shrinks and flips': { render: blitted([96, 0, 0, 80], [20, 70, 63, 33], LINEAR) },
  'a nearest blit': { render: blitted([0, 0, 48, 40], [4, 4, 148, 124], NEAREST), channel: 0 },
  'a blit that converts from sRGB': {
    render: blitted([0, 0, 96, 80], [0, 0, 157, 131], LINEAR, VkFormat.B8G8R8A8_SRGB),
    channel: 3,
  },
};
