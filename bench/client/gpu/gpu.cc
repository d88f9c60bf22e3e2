#include "gpu/gpu.h"

#include <stdexcept>

void check(VkResult result, const char *what) {
  if (result != VK_SUCCESS) {
    throw std::runtime_error(std::string(what) + " failed with VkResult " + std::to_string(result));
  }
}

static VkPhysicalDevice firstPhysicalDevice(VkInstance instance) {
  uint32_t count = 1;
  VkPhysicalDevice physicalDevice;
  if (vkEnumeratePhysicalDevices(instance, &count, &physicalDevice) < 0 || count == 0) {
    throw std::runtime_error("the loader found no device");
  }
  return physicalDevice;
}

static VkDevice createDevice(VkPhysicalDevice physicalDevice) {
  const float priority = 1;
  const VkDeviceQueueCreateInfo queueInfo{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                          .queueCount = 1,
                                          .pQueuePriorities = &priority};
  VkPhysicalDeviceFeatures supported;
  vkGetPhysicalDeviceFeatures(physicalDevice, &supported);
  const VkPhysicalDeviceFeatures features{.tessellationShader = supported.tessellationShader};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queueInfo,
                                .pEnabledFeatures = &features};
  VkDevice device;
  check(vkCreateDevice(physicalDevice, &info, nullptr, &device), "vkCreateDevice");
  return device;
}

Gpu::Gpu() {
  const VkInstanceCreateInfo instanceInfo{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
  check(vkCreateInstance(&instanceInfo, nullptr, &instance), "vkCreateInstance");

  const VkPhysicalDevice physicalDevice = firstPhysicalDevice(instance);
  VkPhysicalDeviceProperties properties;
  vkGetPhysicalDeviceProperties(physicalDevice, &properties);
  vkGetPhysicalDeviceMemoryProperties(physicalDevice, &memoryProperties);
  name = properties.deviceName;

  device = createDevice(physicalDevice);
  vkGetDeviceQueue(device, 0, 0, &queue);
  fence = create(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});

  const VkCommandPool pool = create(vkCreateCommandPool, vkDestroyCommandPool,
                                    {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                     .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT});
  const VkCommandBufferAllocateInfo commandsInfo{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
      .commandPool = pool,
      .commandBufferCount = 1};
  check(vkAllocateCommandBuffers(device, &commandsInfo, &commands), "vkAllocateCommandBuffers");
}

Gpu::~Gpu() {
  vkDeviceWaitIdle(device);
  release(0);
  vkDestroyDevice(device, nullptr);
  vkDestroyInstance(instance, nullptr);
}

void Gpu::release(size_t count) {
  while (cleanups.size() > count) {
    cleanups.back()();
    cleanups.pop_back();
  }
}

VkDeviceMemory Gpu::allocate(const VkMemoryRequirements &needs, VkMemoryPropertyFlags flags) {
  for (uint32_t type = 0; type < memoryProperties.memoryTypeCount; type++) {
    const bool allowed = needs.memoryTypeBits >> type & 1;
    if (allowed && (memoryProperties.memoryTypes[type].propertyFlags & flags) == flags) {
      return create(vkAllocateMemory, vkFreeMemory,
                    {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                     .allocationSize = needs.size,
                     .memoryTypeIndex = type});
    }
  }
  throw std::runtime_error("no memory type fits");
}

void Gpu::run(const Recording &record) {
  const VkCommandBufferBeginInfo beginInfo{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  check(vkBeginCommandBuffer(commands, &beginInfo), "vkBeginCommandBuffer");
  record(commands);
  check(vkEndCommandBuffer(commands), "vkEndCommandBuffer");
  resubmit();
}

void Gpu::resubmit() {
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .commandBufferCount = 1,
                          .pCommandBuffers = &commands};
  check(vkQueueSubmit(queue, 1, &info, fence), "vkQueueSubmit");
  check(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX), "vkWaitForFences");
  check(vkResetFences(device, 1, &fence), "vkResetFences");
}

void barrier(VkCommandBuffer commands) {
  const VkMemoryBarrier memory{
      .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                       &memory, 0, nullptr, 0, nullptr);
}
