#pragma once

#include <cstring>

#include "gpu/gpu.h"

/** A buffer that is good for any use and stays mapped. */
struct Buffer {
  VkBuffer handle;
  VkDeviceSize size;
  uint8_t *data;

  std::vector<uint8_t> bytes() const { return {data, data + size}; }
};

Buffer createBuffer(Gpu &gpu, VkDeviceSize size);

template <typename T>
Buffer createBuffer(Gpu &gpu, const std::vector<T> &contents) {
  const Buffer buffer = createBuffer(gpu, contents.size() * sizeof(T));
  std::memcpy(buffer.data, contents.data(), buffer.size);
  return buffer;
}

struct ImageOptions {
  uint32_t width;
  uint32_t height;
  VkImageUsageFlags usage = 0;
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  uint32_t levels = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
};

/** An optimally tiled image that stays in the general layout. Transfers are always allowed. */
struct Image : ImageOptions {
  VkImage handle;
  VkImageView view;

  uint32_t levelWidth(uint32_t level) const { return std::max(width >> level, 1u); }
  uint32_t levelHeight(uint32_t level) const { return std::max(height >> level, 1u); }
};

Image createImage(Gpu &gpu, const ImageOptions &options);
VkSampler createTrilinearSampler(Gpu &gpu);
VkSampler createShadowSampler(Gpu &gpu);

void copyToImage(VkCommandBuffer commands, const Buffer &from, const Image &to);
void copyToBuffer(VkCommandBuffer commands, const Image &from, const Buffer &to,
                  uint32_t level = 0);
void blit(VkCommandBuffer commands, const Image &from, uint32_t fromLevel, const Image &to,
          uint32_t toLevel);
void generateMipmaps(VkCommandBuffer commands, const Image &image);
