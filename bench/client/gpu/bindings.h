#pragma once

#include "gpu/resources.h"

struct Descriptor {
  VkDescriptorType type;
  VkDescriptorBufferInfo buffer;
  VkDescriptorImageInfo image;
};

Descriptor uniformBuffer(const Buffer &buffer);
Descriptor storageBuffer(const Buffer &buffer);
Descriptor storageImage(const Image &image);
Descriptor sampledImage(const Image &image, VkSampler sampler);

/** A written descriptor set, and a pipeline layout with that set and 128 push constant bytes. */
struct Bindings {
  VkPipelineLayout layout;
  VkDescriptorSet set;
};

/** Binds the descriptors in order, from binding 0. */
Bindings createBindings(Gpu &gpu, const std::vector<Descriptor> &descriptors);
