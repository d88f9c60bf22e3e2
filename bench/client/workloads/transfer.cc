#include <bit>

#include "workloads/content.h"
#include "workloads/workload.h"

static Trial copyBuffer(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Buffer from = createBuffer(gpu, randomWords(setup.scaled(16 << 20), 1));
  const Buffer to = createBuffer(gpu, from.size);
  const Recording record = [=](VkCommandBuffer commands) {
    const VkBufferCopy region{0, 0, from.size};
    vkCmdCopyBuffer(commands, from.handle, to.handle, 1, &region);
    barrier(commands);
  };
  return {[=, &gpu] { gpu.run(record); }, [=] { return Result{"u32", to.bytes()}; }};
}

static Trial copyImage(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t side = setup.scaled(2048, 2);
  const Buffer upload = createBuffer(gpu, patternPixels(side, side));
  const Buffer download = createBuffer(gpu, upload.size);
  const Image first = createImage(gpu, {side, side, VK_IMAGE_USAGE_SAMPLED_BIT});
  const Image second = createImage(gpu, {side, side, VK_IMAGE_USAGE_SAMPLED_BIT});
  const Recording record = [=](VkCommandBuffer commands) {
    const VkImageSubresourceLayers color{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageCopy region{color, {}, color, {}, {side, side, 1}};
    copyToImage(commands, upload, first);
    vkCmdCopyImage(commands, first.handle, VK_IMAGE_LAYOUT_GENERAL, second.handle,
                   VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    barrier(commands);
    copyToBuffer(commands, second, download);
  };
  return {[=, &gpu] { gpu.run(record); },
          [=] { return Result{"rgba8", download.bytes(), 0, 0, side, side}; }};
}

static Trial atlas(Setup &setup) {
  Gpu &gpu = setup.gpu();
  constexpr uint32_t cell = 16;
  const uint32_t side = setup.scaled(1024, 2, cell);
  const Buffer cells = createBuffer(gpu, patternPixels(side, side));
  const Image image = createImage(gpu, {side, side, VK_IMAGE_USAGE_SAMPLED_BIT});
  const Recording record = [=](VkCommandBuffer commands) {
    VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                             .imageExtent = {cell, cell, 1}};
    for (uint32_t y = 0; y < side; y += cell) {
      for (uint32_t x = 0; x < side; x += cell) {
        region.imageOffset = {int32_t(x), int32_t(y), 0};
        vkCmdCopyBufferToImage(commands, cells.handle, image.handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                               &region);
        region.bufferOffset += cell * cell * 4;
      }
    }
    barrier(commands);
  };
  return {[=, &gpu] { gpu.run(record); }, [=, &gpu] { return pictureOf(gpu, image, 0); }};
}

static Trial scaledBlit(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const Image from = createPatternImage(gpu, {setup.scaled(2560, 2), setup.scaled(1440, 2)});
  const Image to = createImage(gpu, {setup.scaled(1920, 2), setup.scaled(1080, 2)});
  const Recording record = [=](VkCommandBuffer commands) { blit(commands, from, 0, to, 0); };
  return {[=, &gpu] { gpu.run(record); }, [=, &gpu] { return pictureOf(gpu, to, 2); }};
}

static Trial mipmaps(Setup &setup) {
  Gpu &gpu = setup.gpu();
  const uint32_t side = setup.scaled(4096, 2, 64);
  const Image image = createPatternImage(gpu, {.width = side,
                                               .height = side,
                                               .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                                               .levels = uint32_t(std::bit_width(side))});
  const Recording record = [=](VkCommandBuffer commands) { generateMipmaps(commands, image); };
  constexpr uint32_t checkedLevel = 4;
  return {[=, &gpu] { gpu.run(record); },
          [=, &gpu] { return pictureOf(gpu, image, checkedLevel, 0, checkedLevel); }};
}

std::vector<Workload> transferWorkloads() {
  return {{"copy-buffer", "transfer", "copy of a 64 MiB buffer", copyBuffer},
          {"copy-image", "transfer", "upload, copy and download of a 2048² image", copyImage},
          {"atlas", "transfer", "4,096 uploads of 16² texels", atlas},
          {"blit", "transfer", "linear blit from 1440p to 1080p", scaledBlit},
          {"mipmaps", "transfer", "mip chain of a 4096² image", mipmaps}};
}
