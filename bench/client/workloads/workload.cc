#include "workloads/workload.h"

#include <cmath>

uint32_t Setup::scaled(uint32_t size, int power, uint32_t multipleOf) const {
  const double multiples = size * std::pow(scale, 1.0 / power) / multipleOf;
  return std::max(uint32_t(std::lround(multiples)), 1u) * multipleOf;
}

Result pictureOf(Gpu &gpu, const Image &image, double tolerance, double outliers, uint32_t level) {
  const uint32_t width = image.levelWidth(level);
  const uint32_t height = image.levelHeight(level);
  const Buffer pixels = createBuffer(gpu, VkDeviceSize(width) * height * 4);
  gpu.run([&](VkCommandBuffer commands) { copyToBuffer(commands, image, pixels, level); });
  return {"rgba8", pixels.bytes(), tolerance, outliers, width, height};
}
