#include "gpu/bindings.h"

Descriptor uniformBuffer(const Buffer &buffer) {
  return {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = {buffer.handle, 0, buffer.size}};
}

Descriptor storageBuffer(const Buffer &buffer) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = {buffer.handle, 0, buffer.size}};
}

Descriptor storageImage(const Image &image) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
          .image = {VK_NULL_HANDLE, image.view, VK_IMAGE_LAYOUT_GENERAL}};
}

Descriptor sampledImage(const Image &image, VkSampler sampler) {
  return {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
          .image = {sampler, image.view, VK_IMAGE_LAYOUT_GENERAL}};
}

static VkDescriptorSet createSet(Gpu &gpu, VkDescriptorSetLayout layout,
                                 const std::vector<Descriptor> &descriptors) {
  std::vector<VkDescriptorPoolSize> sizes;
  for (const Descriptor &descriptor : descriptors) sizes.push_back({descriptor.type, 1});
  const VkDescriptorPool pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                           {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                            .maxSets = 1,
                                            .poolSizeCount = uint32_t(sizes.size()),
                                            .pPoolSizes = sizes.data()});
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = pool,
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = &layout};
  VkDescriptorSet set;
  check(vkAllocateDescriptorSets(gpu.device, &info, &set), "vkAllocateDescriptorSets");

  for (uint32_t binding = 0; binding < descriptors.size(); binding++) {
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set,
                                     .dstBinding = binding,
                                     .descriptorCount = 1,
                                     .descriptorType = descriptors[binding].type,
                                     .pImageInfo = &descriptors[binding].image,
                                     .pBufferInfo = &descriptors[binding].buffer};
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, nullptr);
  }
  return set;
}

Bindings createBindings(Gpu &gpu, const std::vector<Descriptor> &descriptors) {
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  for (const Descriptor &descriptor : descriptors) {
    bindings.push_back({uint32_t(bindings.size()), descriptor.type, 1, VK_SHADER_STAGE_ALL});
  }
  const VkDescriptorSetLayout setLayout =
      gpu.create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                 {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                  .bindingCount = uint32_t(bindings.size()),
                  .pBindings = bindings.data()});
  const VkPushConstantRange pushConstants{VK_SHADER_STAGE_ALL, 0, 128};
  const VkPipelineLayout layout =
      gpu.create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                 {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                  .setLayoutCount = 1,
                  .pSetLayouts = &setLayout,
                  .pushConstantRangeCount = 1,
                  .pPushConstantRanges = &pushConstants});
  return {layout, descriptors.empty() ? VK_NULL_HANDLE : createSet(gpu, setLayout, descriptors)};
}
