#pragma once

#include <optional>

#include "gpu/resources.h"

struct Attachments {
  std::optional<Image> color;
  std::optional<Image> depth;
  std::optional<Image> resolve;
};

/** A render pass of one subpass that clears its attachments, with its framebuffer. */
class Pass {
 public:
  Pass(Gpu &gpu, const Attachments &attachments);

  /** Records the pass around `draw`, then a barrier. */
  void record(VkCommandBuffer commands, const std::function<void()> &draw) const;

  /** The image that holds the finished picture. */
  const Image &picture() const { return attachments.resolve ? *attachments.resolve : target(); }
  const Image &target() const {
    return attachments.color ? *attachments.color : *attachments.depth;
  }

  Attachments attachments;
  VkRenderPass handle;

 private:
  VkFramebuffer framebuffer;
  std::vector<VkClearValue> clearValues;
};
