#include "workloads/scene.h"

Buffer createCamera(Gpu &gpu) {
  struct Camera {
    Mat4 fromEye;
    Mat4 fromLight;
    alignas(16) Vec3 eye;
    alignas(16) Vec3 towardsLight;
  };
  constexpr Vec3 eye{0, 16, 11};
  constexpr Vec3 light{18, 28, 10};
  return createBuffer(gpu, std::vector<Camera>{{lookAtOrigin(eye, 2.6f, 16.f / 9),
                                                lookAtOrigin(light, 2, 1), eye, normalize(light)}});
}

std::vector<Placement> scatter(uint32_t count) {
  const uint32_t columns = std::ceil(std::sqrt(count * 1.5));
  const float spacing = 22.f / columns;
  const std::vector<float> random = randomFloats(count * 4, 3);
  std::vector<Placement> placements;
  for (uint32_t index = 0; index < count; index++) {
    const float *values = &random[index * 4];
    const Vec3 position{(index % columns + 0.5f) * spacing - 11, 0.5f,
                        5.5f - index / columns * spacing};
    placements.push_back(
        {position, 0.36f * spacing, {values[0], values[1], values[2]}, 6 * values[3]});
  }
  return placements;
}

void drawEach(VkCommandBuffer commands, const Pipeline &pipeline, const Mesh &mesh,
              const std::vector<Placement> &placements) {
  pipeline.bind(commands);
  mesh.bind(commands);
  for (const Placement &placement : placements) {
    pipeline.push(commands, placement);
    mesh.draw(commands);
  }
}

Pass createColorPass(Gpu &gpu, const PassOptions &options) {
  const auto attachment = [&](VkImageUsageFlags usage, VkFormat format,
                              VkSampleCountFlagBits samples) {
    return createImage(gpu, {options.width, options.height, usage, format, 1, samples});
  };
  constexpr VkFormat rgba8 = VK_FORMAT_R8G8B8A8_UNORM;
  constexpr VkImageUsageFlags colorUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;

  Attachments attachments;
  attachments.color =
      attachment(colorUsage | VK_IMAGE_USAGE_SAMPLED_BIT, rgba8, VK_SAMPLE_COUNT_1_BIT);
  if (options.samples != VK_SAMPLE_COUNT_1_BIT) {
    attachments.resolve = attachments.color;
    attachments.color = attachment(colorUsage, rgba8, options.samples);
  }
  if (options.hasDepth) {
    attachments.depth = attachment(VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                                   VK_FORMAT_D32_SFLOAT, options.samples);
  }
  return Pass(gpu, attachments);
}
