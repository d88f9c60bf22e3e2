// Usage: transform <width> <height> <file>
// Replaces the file's complex floats with their Fourier transform, which VkFFT computes.
#define VKFFT_BACKEND 0
#include <vkFFT.h>

#define CHECK(call) \
  if ((call) != 0) return fprintf(stderr, "%s failed\n", #call), 1

static VkPhysicalDevice physicalDevice;
static VkDevice device;
static VkQueue queue;
static VkCommandPool pool;
static VkFence fence;
static VkBuffer buffer;
static void *values;

static int openDevice() {
  VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                   .apiVersion = VK_API_VERSION_1_1};
  VkInstanceCreateInfo instanceInfo = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                       .pApplicationInfo = &application};
  VkInstance instance;
  CHECK(vkCreateInstance(&instanceInfo, nullptr, &instance));
  uint32_t count = 1;
  CHECK(vkEnumeratePhysicalDevices(instance, &count, &physicalDevice));

  float priority = 1;
  VkDeviceQueueCreateInfo queueInfo = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                       .queueCount = 1,
                                       .pQueuePriorities = &priority};
  VkDeviceCreateInfo deviceInfo = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                   .queueCreateInfoCount = 1,
                                   .pQueueCreateInfos = &queueInfo};
  CHECK(vkCreateDevice(physicalDevice, &deviceInfo, nullptr, &device));
  vkGetDeviceQueue(device, 0, 0, &queue);
  VkCommandPoolCreateInfo poolInfo = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
  CHECK(vkCreateCommandPool(device, &poolInfo, nullptr, &pool));
  VkFenceCreateInfo fenceInfo = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  return vkCreateFence(device, &fenceInfo, nullptr, &fence);
}

/** The first memory type of a CPU driver is visible to the host, and coherent. */
static int createMappedBuffer(uint64_t bytes) {
  VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                             .size = bytes,
                             .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
  CHECK(vkCreateBuffer(device, &info, nullptr, &buffer));
  VkMemoryRequirements needs;
  vkGetBufferMemoryRequirements(device, buffer, &needs);
  VkMemoryAllocateInfo allocation = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                     .allocationSize = needs.size};
  VkDeviceMemory memory;
  CHECK(vkAllocateMemory(device, &allocation, nullptr, &memory));
  CHECK(vkBindBufferMemory(device, buffer, memory, 0));
  return vkMapMemory(device, memory, 0, bytes, 0, &values);
}

static int transform(uint64_t width, uint64_t height, uint64_t bytes) {
  VkFFTConfiguration configuration = {.FFTdim = height > 1 ? 2u : 1u,
                                      .size = {width, height, 1},
                                      .physicalDevice = &physicalDevice,
                                      .device = &device,
                                      .queue = &queue,
                                      .commandPool = &pool,
                                      .fence = &fence,
                                      .bufferSize = &bytes};
  VkFFTApplication plan = {};
  CHECK(initializeVkFFT(&plan, configuration));

  VkCommandBufferAllocateInfo allocation = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                            .commandPool = pool,
                                            .commandBufferCount = 1};
  VkCommandBuffer commands;
  CHECK(vkAllocateCommandBuffers(device, &allocation, &commands));
  VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  CHECK(vkBeginCommandBuffer(commands, &begin));
  // Given with the configuration, the buffer would be bound before the tables for primes exist.
  VkFFTLaunchParams launch = {.commandBuffer = &commands, .buffer = &buffer};
  CHECK(VkFFTAppend(&plan, -1, &launch));
  CHECK(vkEndCommandBuffer(commands));
  VkSubmitInfo submission = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                             .commandBufferCount = 1,
                             .pCommandBuffers = &commands};
  CHECK(vkQueueSubmit(queue, 1, &submission, VK_NULL_HANDLE));
  return vkQueueWaitIdle(queue);
}

int main(int count, char **arguments) {
  CHECK(count != 4);
  uint64_t width = atoi(arguments[1]);
  uint64_t height = atoi(arguments[2]);
  uint64_t bytes = width * height * 2 * sizeof(float);
  FILE *file = fopen(arguments[3], "r+b");
  CHECK(file == nullptr);
  CHECK(openDevice());
  CHECK(createMappedBuffer(bytes));
  CHECK(fread(values, bytes, 1, file) != 1);
  CHECK(transform(width, height, bytes));
  rewind(file);
  CHECK(fwrite(values, bytes, 1, file) != 1);
  return fclose(file);
}
