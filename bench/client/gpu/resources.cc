#include "gpu/resources.h"

static constexpr VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;

Buffer createBuffer(Gpu &gpu, VkDeviceSize size) {
  const VkBufferUsageFlags usage =
      VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
      VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
      VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT;
  const VkBuffer handle =
      gpu.create(vkCreateBuffer, vkDestroyBuffer,
                 {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage});

  VkMemoryRequirements needs;
  vkGetBufferMemoryRequirements(gpu.device, handle, &needs);
  const VkDeviceMemory memory = gpu.allocate(
      needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
  check(vkBindBufferMemory(gpu.device, handle, memory, 0), "vkBindBufferMemory");

  void *data;
  check(vkMapMemory(gpu.device, memory, 0, VK_WHOLE_SIZE, 0, &data), "vkMapMemory");
  std::memset(data, 0, size);
  return {handle, size, static_cast<uint8_t *>(data)};
}

static void enterGeneralLayout(Gpu &gpu, VkImage image, const VkImageSubresourceRange &range) {
  const VkImageMemoryBarrier transition{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                        .newLayout = general,
                                        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                        .image = image,
                                        .subresourceRange = range};
  gpu.run([&](VkCommandBuffer commands) {
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr, 0, nullptr, 1,
                         &transition);
  });
}

Image createImage(Gpu &gpu, const ImageOptions &options) {
  Image image{options};
  image.handle = gpu.create(
      vkCreateImage, vkDestroyImage,
      {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
       .imageType = VK_IMAGE_TYPE_2D,
       .format = options.format,
       .extent = {options.width, options.height, 1},
       .mipLevels = options.levels,
       .arrayLayers = 1,
       .samples = options.samples,
       .usage = options.usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});

  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(gpu.device, image.handle, &needs);
  check(vkBindImageMemory(gpu.device, image.handle, gpu.allocate(needs, 0), 0),
        "vkBindImageMemory");

  const bool isDepth = options.usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
  const VkImageAspectFlags aspect = isDepth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
  const VkImageSubresourceRange range{aspect, 0, options.levels, 0, 1};
  enterGeneralLayout(gpu, image.handle, range);
  if (options.usage) {
    image.view = gpu.create(vkCreateImageView, vkDestroyImageView,
                            {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                             .image = image.handle,
                             .viewType = VK_IMAGE_VIEW_TYPE_2D,
                             .format = options.format,
                             .subresourceRange = range});
  }
  return image;
}

VkSampler createTrilinearSampler(Gpu &gpu) {
  return gpu.create(vkCreateSampler, vkDestroySampler,
                    {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                     .magFilter = VK_FILTER_LINEAR,
                     .minFilter = VK_FILTER_LINEAR,
                     .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                     .maxLod = VK_LOD_CLAMP_NONE});
}

VkSampler createShadowSampler(Gpu &gpu) {
  return gpu.create(vkCreateSampler, vkDestroySampler,
                    {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                     .magFilter = VK_FILTER_LINEAR,
                     .minFilter = VK_FILTER_LINEAR,
                     .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                     .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                     .compareEnable = VK_TRUE,
                     .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL});
}

static VkImageSubresourceLayers colorLevel(uint32_t level) {
  return {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1};
}

static VkBufferImageCopy wholeLevel(const Image &image, uint32_t level) {
  return {.imageSubresource = colorLevel(level),
          .imageExtent = {image.levelWidth(level), image.levelHeight(level), 1}};
}

static VkOffset3D farCorner(const Image &image, uint32_t level) {
  return {int32_t(image.levelWidth(level)), int32_t(image.levelHeight(level)), 1};
}

void copyToImage(VkCommandBuffer commands, const Buffer &from, const Image &to) {
  const VkBufferImageCopy region = wholeLevel(to, 0);
  vkCmdCopyBufferToImage(commands, from.handle, to.handle, general, 1, &region);
  barrier(commands);
}

void copyToBuffer(VkCommandBuffer commands, const Image &from, const Buffer &to, uint32_t level) {
  const VkBufferImageCopy region = wholeLevel(from, level);
  vkCmdCopyImageToBuffer(commands, from.handle, general, to.handle, 1, &region);
  barrier(commands);
}

void blit(VkCommandBuffer commands, const Image &from, uint32_t fromLevel, const Image &to,
          uint32_t toLevel) {
  const VkImageBlit region{.srcSubresource = colorLevel(fromLevel),
                           .srcOffsets = {{}, farCorner(from, fromLevel)},
                           .dstSubresource = colorLevel(toLevel),
                           .dstOffsets = {{}, farCorner(to, toLevel)}};
  vkCmdBlitImage(commands, from.handle, general, to.handle, general, 1, &region, VK_FILTER_LINEAR);
  barrier(commands);
}

void generateMipmaps(VkCommandBuffer commands, const Image &image) {
  for (uint32_t level = 1; level < image.levels; level++) {
    blit(commands, image, level - 1, image, level);
  }
}
