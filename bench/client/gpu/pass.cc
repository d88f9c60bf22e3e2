#include "gpu/pass.h"

static constexpr VkClearValue backgroundColor{.color = {{0.1f, 0.12f, 0.16f, 1}}};
static constexpr VkClearValue farDepth{.depthStencil = {1, 0}};

Pass::Pass(Gpu &gpu, const Attachments &attachments) : attachments(attachments) {
  std::vector<VkAttachmentDescription> descriptions;
  std::vector<VkImageView> views;
  const auto attach = [&](const std::optional<Image> &image, std::optional<VkClearValue> clear,
                          bool keep) -> VkAttachmentReference {
    if (!image) return {VK_ATTACHMENT_UNUSED};
    descriptions.push_back(
        {.format = image->format,
         .samples = image->samples,
         .loadOp = clear ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE,
         .storeOp = keep ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE,
         .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
         .finalLayout = VK_IMAGE_LAYOUT_GENERAL});
    views.push_back(image->view);
    clearValues.push_back(clear.value_or(VkClearValue{}));
    return {uint32_t(views.size() - 1), VK_IMAGE_LAYOUT_GENERAL};
  };
  const auto color = attach(attachments.color, backgroundColor, !attachments.resolve);
  const auto depth = attach(attachments.depth, farDepth, !attachments.color);
  const auto resolve = attach(attachments.resolve, std::nullopt, true);

  const VkSubpassDescription subpass{
      .colorAttachmentCount = attachments.color ? 1u : 0u,
      .pColorAttachments = &color,
      .pResolveAttachments = attachments.resolve ? &resolve : nullptr,
      .pDepthStencilAttachment = attachments.depth ? &depth : nullptr};
  handle = gpu.create(vkCreateRenderPass, vkDestroyRenderPass,
                      {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                       .attachmentCount = uint32_t(descriptions.size()),
                       .pAttachments = descriptions.data(),
                       .subpassCount = 1,
                       .pSubpasses = &subpass});
  framebuffer = gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer,
                           {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                            .renderPass = handle,
                            .attachmentCount = uint32_t(views.size()),
                            .pAttachments = views.data(),
                            .width = target().width,
                            .height = target().height,
                            .layers = 1});
}

void Pass::record(VkCommandBuffer commands, const std::function<void()> &draw) const {
  const VkRenderPassBeginInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   .renderPass = handle,
                                   .framebuffer = framebuffer,
                                   .renderArea = {{}, {target().width, target().height}},
                                   .clearValueCount = uint32_t(clearValues.size()),
                                   .pClearValues = clearValues.data()};
  vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
  draw();
  vkCmdEndRenderPass(commands);
  barrier(commands);
}
