#pragma once

#include <vulkan/vulkan.h>

#include <functional>
#include <string>
#include <vector>

/** Throws unless `result` is VK_SUCCESS. */
void check(VkResult result, const char *what);

using Recording = std::function<void(VkCommandBuffer)>;

/** The first device that the loader offers, with one queue and one reusable command buffer. */
class Gpu {
 public:
  Gpu();
  ~Gpu();
  Gpu(const Gpu &) = delete;

  /** Creates an object that lives as long as the device, or until `release` passes it. */
  template <typename Handle, typename Info>
  Handle create(VkResult (*make)(VkDevice, const Info *, const VkAllocationCallbacks *, Handle *),
                void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks *),
                const Info &info) {
    Handle handle;
    check(make(device, &info, nullptr, &handle), "creating an object");
    return own(handle, destroy);
  }

  template <typename Handle>
  Handle own(Handle handle, void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks *)) {
    cleanups.push_back([this, handle, destroy] { destroy(device, handle, nullptr); });
    return handle;
  }

  size_t objectCount() const { return cleanups.size(); }
  /** Destroys the newest objects until `count` are left. */
  void release(size_t count);

  VkDeviceMemory allocate(const VkMemoryRequirements &needs, VkMemoryPropertyFlags flags);

  /** Records, submits and waits. */
  void run(const Recording &record);
  /** Submits the last recording again and waits. */
  void resubmit();

  VkDevice device;
  std::string name;

 private:
  VkInstance instance;
  VkPhysicalDeviceMemoryProperties memoryProperties;
  VkQueue queue;
  VkCommandBuffer commands;
  VkFence fence;
  std::vector<std::function<void()>> cleanups;
};

/** Makes every earlier write visible to every later command, and to the host. */
void barrier(VkCommandBuffer commands);
