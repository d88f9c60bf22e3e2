// The host program runs one named case: `host <case>`. It exits with 0 if every check holds.
#pragma once
#define VK_NO_PROTOTYPES
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

void add_case(const char *name, void (*run)(void));
_Noreturn void fail(const char *file, int line, const char *text, long long found);

#define CASE(name)                                                                     \
  static void name(void);                                                              \
  __attribute__((constructor)) static void add_##name(void) { add_case(#name, name); } \
  static void name(void)

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition, 0))
#define EQUAL(actual, expected) COMPARE(actual, expected, #actual " == " #expected)
#define OK(call) COMPARE(call, VK_SUCCESS, #call)
#define COMPARE(actual, expected, text)                                        \
  do {                                                                         \
    long long found = (long long)(actual);                                     \
    if (found != (long long)(expected)) fail(__FILE__, __LINE__, text, found); \
  } while (0)
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define NAMES(...) ((const char *[]){__VA_ARGS__, NULL})

// The address of a struct with its sType set: INFO(FenceCreateInfo, FENCE_CREATE_INFO, .flags = 1).
#define INFO(Type, TYPE, ...) (&(Vk##Type){.sType = VK_STRUCTURE_TYPE_##TYPE, __VA_ARGS__})

// Looks a command up afresh, through the current instance.
#define VK(name) ((PFN_##name)required_command(instance, #name))
#define GLOBAL(name) ((PFN_##name)required_command(NULL, #name))

extern PFN_vkGetInstanceProcAddr get_instance_proc_addr;
extern VkInstance instance;
extern VkPhysicalDevice physical_device;
extern VkDevice device;
extern VkQueue queue;

PFN_vkVoidFunction required_command(VkInstance instance, const char *name);

// Opens the driver with no loader between, and gives its library.
void *open_driver(void);
void open_loader(void);

// Extension lists are null-terminated, or null.
VkResult create_instance(uint32_t version, const char *const *extensions, const void *next,
                         const VkAllocationCallbacks *allocator);
void create_device(const char *const *extensions);
// An instance with VK_EXT_debug_utils, a device and its first queue.
void start_vulkan(void);
void stop_vulkan(void);

// What the messengers from `messenger_info` have heard.
typedef struct {
  int count;
  char text[1024], object_name[64], queue_label[64], command_label[64];
} Heard;
VkDebugUtilsMessengerCreateInfoEXT messenger_info(Heard *heard);
VkDebugUtilsMessengerEXT listen_for_errors(Heard *heard);
void set_name(VkObjectType type, const void *handle, const char *name);

VkFence create_fence(void);
VkSemaphore create_timeline(void);
VkResult allocate_memory(VkDeviceSize size, VkDeviceMemory *memory);
VkResult create_sampler(const VkAllocationCallbacks *allocator, VkSampler *sampler);
VkCommandBuffer begin_commands(VkCommandPool *pool);
// Ends, submits and waits.
void run_commands(VkCommandBuffer commands);

// Runs shaders/loop.comp, which takes `steps` steps of a generator and stores where it ends.
typedef struct {
  VkShaderModule module;
  VkDescriptorSetLayout set_layout;
  VkPipelineLayout layout;
  VkPipeline pipeline;
  VkDescriptorPool descriptor_pool;
  VkDescriptorSet set;
  VkBuffer buffer;
  VkDeviceMemory memory;
  VkCommandPool command_pool;
  VkFence fence;
  volatile uint32_t *words;
} Loop;

// With this many steps the shader runs until the host sets words[1].
#define UNTIL_TOLD 0xffffffffu

VkPipeline create_loop_pipeline(const Loop *loop, uint32_t seed);
Loop create_loop(void);
void submit_loop(Loop *loop, VkQueue on, uint32_t steps);
VkResult wait_for_loop(const Loop *loop);
uint32_t expected_loop_result(uint32_t steps);
void destroy_loop(const Loop *loop);
// Creates, runs, checks and destroys one.
void check_compute(uint32_t steps);
