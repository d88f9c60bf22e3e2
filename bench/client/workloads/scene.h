#pragma once

#include "workloads/content.h"
#include "workloads/vectors.h"

/** The push constants of scene.glsl. */
struct Placement {
  Vec3 position;
  float size;
  Vec3 color;
  float angle;
};

/** The uniform block of scene.glsl. */
Buffer createCamera(Gpu &gpu);

/** Places `count` objects on a grid that fills the view. */
std::vector<Placement> scatter(uint32_t count);
inline constexpr Placement groundPlacement{{0, -1, 0}, 14, {0.7f, 0.65f, 0.5f}, 0};

/** One draw for each placement. */
void drawEach(VkCommandBuffer commands, const Pipeline &pipeline, const Mesh &mesh,
              const std::vector<Placement> &placements);

struct PassOptions {
  uint32_t width = 1920;
  uint32_t height = 1080;
  bool hasDepth = false;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
};

/** A pass that ends in an RGBA8 picture which shaders can sample. */
Pass createColorPass(Gpu &gpu, const PassOptions &options);
