#include "support.h"

#include <dlfcn.h>

PFN_vkGetInstanceProcAddr get_instance_proc_addr;
VkInstance instance;
VkPhysicalDevice physical_device;
VkDevice device;
VkQueue queue;

PFN_vkVoidFunction required_command(VkInstance instance, const char *name) {
  if (!get_instance_proc_addr) open_loader();
  PFN_vkVoidFunction command = get_instance_proc_addr(instance, name);
  if (!command) fail(__FILE__, __LINE__, name, 0);
  return command;
}

static void *open_library(const char *path, const char *entry) {
  void *library = dlopen(path, RTLD_NOW);
  if (!library) fail(__FILE__, __LINE__, dlerror(), 0);
  get_instance_proc_addr = (PFN_vkGetInstanceProcAddr)dlsym(library, entry);
  return library;
}

void *open_driver(void) { return open_library(getenv("HOST_DRIVER"), "vk_icdGetInstanceProcAddr"); }

void open_loader(void) { open_library("libvulkan.so.1", "vkGetInstanceProcAddr"); }

static uint32_t count_names(const char *const *names) {
  uint32_t count = 0;
  while (names && names[count]) count++;
  return count;
}

VkResult create_instance(uint32_t version, const char *const *extensions, const void *next,
                         const VkAllocationCallbacks *allocator) {
  VkInstanceCreateInfo *info =
      INFO(InstanceCreateInfo, INSTANCE_CREATE_INFO, .pNext = next,
           .pApplicationInfo = INFO(ApplicationInfo, APPLICATION_INFO, .apiVersion = version),
           .enabledExtensionCount = count_names(extensions), .ppEnabledExtensionNames = extensions);
  VkResult result = GLOBAL(vkCreateInstance)(info, allocator, &instance);
  uint32_t count = 1;
  if (result == VK_SUCCESS) OK(VK(vkEnumeratePhysicalDevices)(instance, &count, &physical_device));
  return result;
}

void create_device(const char *const *extensions) {
  VkDeviceQueueCreateInfo *queues = INFO(DeviceQueueCreateInfo, DEVICE_QUEUE_CREATE_INFO,
                                         .queueCount = 2, .pQueuePriorities = (float[]){1, 1});
  void *features = INFO(PhysicalDeviceTimelineSemaphoreFeatures,
                        PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES, .timelineSemaphore = true);
  VkDeviceCreateInfo *info =
      INFO(DeviceCreateInfo, DEVICE_CREATE_INFO, .pNext = features, .queueCreateInfoCount = 1,
           .pQueueCreateInfos = queues, .enabledExtensionCount = count_names(extensions),
           .ppEnabledExtensionNames = extensions);
  OK(VK(vkCreateDevice)(physical_device, info, NULL, &device));
  VK(vkGetDeviceQueue)(device, 0, 0, &queue);
}

void start_vulkan(void) {
  OK(create_instance(VK_API_VERSION_1_3, NAMES("VK_EXT_debug_utils"), NULL, NULL));
  create_device(NULL);
}

void stop_vulkan(void) {
  VK(vkDestroyDevice)(device, NULL);
  VK(vkDestroyInstance)(instance, NULL);
}

#define KEEP(to, text) snprintf(to, sizeof to, "%s", text)

static VkBool32 hear(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                     const VkDebugUtilsMessengerCallbackDataEXT *data, void *user_data) {
  Heard *heard = user_data;
  *heard = (Heard){.count = heard->count + 1};
  KEEP(heard->text, data->pMessage);
  if (data->objectCount && data->pObjects->pObjectName) {
    KEEP(heard->object_name, data->pObjects->pObjectName);
  }
  if (data->queueLabelCount) KEEP(heard->queue_label, data->pQueueLabels->pLabelName);
  if (data->cmdBufLabelCount) KEEP(heard->command_label, data->pCmdBufLabels->pLabelName);
  return VK_FALSE;
}

VkDebugUtilsMessengerCreateInfoEXT messenger_info(Heard *heard) {
  return *INFO(DebugUtilsMessengerCreateInfoEXT, DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
               .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
               .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT, .pfnUserCallback = hear,
               .pUserData = heard);
}

VkDebugUtilsMessengerEXT listen_for_errors(Heard *heard) {
  VkDebugUtilsMessengerCreateInfoEXT info = messenger_info(heard);
  VkDebugUtilsMessengerEXT messenger;
  OK(VK(vkCreateDebugUtilsMessengerEXT)(instance, &info, NULL, &messenger));
  return messenger;
}

void set_name(VkObjectType type, const void *handle, const char *name) {
  OK(VK(vkSetDebugUtilsObjectNameEXT)(
      device, INFO(DebugUtilsObjectNameInfoEXT, DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                   .objectType = type, .objectHandle = (uint64_t)handle, .pObjectName = name)));
}

VkFence create_fence(void) {
  VkFence fence;
  OK(VK(vkCreateFence)(device, INFO(FenceCreateInfo, FENCE_CREATE_INFO), NULL, &fence));
  return fence;
}

VkSemaphore create_timeline(void) {
  void *type = INFO(SemaphoreTypeCreateInfo, SEMAPHORE_TYPE_CREATE_INFO,
                    .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE);
  VkSemaphore semaphore;
  OK(VK(vkCreateSemaphore)(device, INFO(SemaphoreCreateInfo, SEMAPHORE_CREATE_INFO, .pNext = type),
                           NULL, &semaphore));
  return semaphore;
}

VkResult allocate_memory(VkDeviceSize size, VkDeviceMemory *memory) {
  return VK(vkAllocateMemory)(
      device, INFO(MemoryAllocateInfo, MEMORY_ALLOCATE_INFO, .allocationSize = size), NULL, memory);
}

VkResult create_sampler(const VkAllocationCallbacks *allocator, VkSampler *sampler) {
  return VK(vkCreateSampler)(device, INFO(SamplerCreateInfo, SAMPLER_CREATE_INFO), allocator,
                             sampler);
}

VkCommandBuffer begin_commands(VkCommandPool *pool) {
  OK(VK(vkCreateCommandPool)(device, INFO(CommandPoolCreateInfo, COMMAND_POOL_CREATE_INFO), NULL,
                             pool));
  VkCommandBufferAllocateInfo *info = INFO(CommandBufferAllocateInfo, COMMAND_BUFFER_ALLOCATE_INFO,
                                           .commandPool = *pool, .commandBufferCount = 1);
  VkCommandBuffer commands;
  OK(VK(vkAllocateCommandBuffers)(device, info, &commands));
  OK(VK(vkBeginCommandBuffer)(commands, INFO(CommandBufferBeginInfo, COMMAND_BUFFER_BEGIN_INFO)));
  return commands;
}

void run_commands(VkCommandBuffer commands) {
  OK(VK(vkEndCommandBuffer)(commands));
  void *submit =
      INFO(SubmitInfo, SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands);
  OK(VK(vkQueueSubmit)(queue, 1, submit, NULL));
  OK(VK(vkQueueWaitIdle)(queue));
}
