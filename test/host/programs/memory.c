// Memory stays flat, scales, and runs out gracefully.
#include <sys/resource.h>

#include "support.h"

#define MIB (1ull << 20)
// V8's heap breathes by a few MiB whatever the program does.
#define TOLERATED_GROWTH (12 * MIB)

typedef struct {
  long long mapped, resident, executable;
} Usage;

static Usage usage(void) {
  Usage usage = {0};
  FILE *file = fopen("/proc/self/statm", "r");
  EQUAL(fscanf(file, "%lld %lld", &usage.mapped, &usage.resident), 2);
  usage.mapped *= getpagesize();
  usage.resident *= getpagesize();
  file = freopen("/proc/self/maps", "r", file);
  char mode[5];
  for (long long start, end; fscanf(file, "%llx-%llx %4s%*[^\n]", &start, &end, mode) == 3;) {
    if (!strcmp(mode, "r-xp")) usage.executable += end - start;
  }
  fclose(file);
  return usage;
}

// The first half of the rounds lets the heap reach its working size.
static void check_flat(void (*round)(uint32_t), uint32_t rounds) {
  for (uint32_t i = 0; i < rounds / 2; i++) round(i);
  Usage before = usage();
  for (uint32_t i = rounds / 2; i < rounds; i++) round(i);
  Usage after = usage();
  printf("resident: %lld then %lld\n", before.resident, after.resident);
  CHECK(after.resident < before.resident + (long long)TOLERATED_GROWTH);
  CHECK(after.mapped < before.mapped + 256 * (long long)MIB);
  CHECK(after.executable < before.executable + 4 * (long long)MIB);
}

static void instance_round(uint32_t) {
  start_vulkan();
  // An event makes the queue start its thread, and needs no compiler.
  VkEvent event;
  OK(VK(vkCreateEvent)(device, INFO(EventCreateInfo, EVENT_CREATE_INFO), NULL, &event));
  VkCommandPool pool;
  VkCommandBuffer commands = begin_commands(&pool);
  VK(vkCmdSetEvent)(commands, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  run_commands(commands);
  VK(vkDestroyCommandPool)(device, pool, NULL);
  VK(vkDestroyEvent)(device, event, NULL);
  stop_vulkan();
}

CASE(instances_stay_flat) {
  open_driver();
  check_flat(instance_round, 1000);
}

static Loop loop;

static void pipeline_round(uint32_t seed) {
  VK(vkDestroyPipeline)(device, loop.pipeline, NULL);
  loop.pipeline = create_loop_pipeline(&loop, seed);
  submit_loop(&loop, queue, 0);

  void *info = INFO(ImageCreateInfo, IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D,
                    .format = VK_FORMAT_R8G8B8A8_UNORM, .extent = {64, 64, 1}, .mipLevels = 1,
                    .arrayLayers = 1, .samples = 1, .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
  VkImage image;
  VkMemoryRequirements needs;
  VkDeviceMemory memory;
  OK(VK(vkCreateImage)(device, info, NULL, &image));
  VK(vkGetImageMemoryRequirements)(device, image, &needs);
  OK(allocate_memory(needs.size, &memory));
  OK(VK(vkBindImageMemory)(device, image, memory, 0));
  VK(vkDestroyImage)(device, image, NULL);
  VK(vkFreeMemory)(device, memory, NULL);

  OK(wait_for_loop(&loop));
  EQUAL(loop.words[0], seed);
}

CASE(pipelines_stay_flat) {
  start_vulkan();
  loop = create_loop();
  check_flat(pipeline_round, 10000);
}

CASE(many_live_objects) {
  start_vulkan();
  static VkBuffer buffers[100000];
  for (size_t i = 0; i < COUNT(buffers); i++) {
    void *info = INFO(BufferCreateInfo, BUFFER_CREATE_INFO, .size = 256 * (i + 1),
                      .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    OK(VK(vkCreateBuffer)(device, info, NULL, &buffers[i]));
  }
  for (size_t i = 0; i < COUNT(buffers); i++) {
    VkMemoryRequirements needs;
    VK(vkGetBufferMemoryRequirements)(device, buffers[i], &needs);
    EQUAL(needs.size, 256 * (i + 1));
    VK(vkDestroyBuffer)(device, buffers[i], NULL);
  }
}

CASE(six_gibibytes) {
  start_vulkan();
  const VkDeviceSize size = 6144 * MIB;
  VkDeviceMemory memory;
  VkBuffer buffer;
  OK(allocate_memory(size, &memory));
  void *info = INFO(BufferCreateInfo, BUFFER_CREATE_INFO, .size = size,
                    .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT);
  OK(VK(vkCreateBuffer)(device, info, NULL, &buffer));
  OK(VK(vkBindBufferMemory)(device, buffer, memory, 0));
  VkCommandPool pool;
  VkCommandBuffer commands = begin_commands(&pool);
  VK(vkCmdFillBuffer)(commands, buffer, size - 64, 64, 0xabcd1234);
  run_commands(commands);
  uint32_t *words;
  OK(VK(vkMapMemory)(device, memory, 0, size, 0, (void **)&words));
  EQUAL(words[size / 4 - 1], 0xabcd1234);
}

CASE(impossible_allocation) {
  start_vulkan();
  VkDeviceMemory memory;
  EQUAL(allocate_memory(1ull << 60, &memory), VK_ERROR_OUT_OF_DEVICE_MEMORY);
  check_compute(1000);
}

static void limit_address_space(rlim_t more) {
  rlim_t limit = usage().mapped + more;
  CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
}

CASE(exhausted_address_space) {
  limit_address_space(2048 * MIB);
  start_vulkan();
  check_compute(10);
  static VkDeviceMemory blocks[4096];
  size_t count = 0;
  VkResult result;
  while ((result = allocate_memory(MIB, &blocks[count])) == VK_SUCCESS) {
    CHECK(++count < COUNT(blocks));
  }
  EQUAL(result, VK_ERROR_OUT_OF_DEVICE_MEMORY);
  CHECK(count > 100);
  for (size_t i = 0; i < 10; i++) VK(vkFreeMemory)(device, blocks[i], NULL);
  for (uint32_t i = 0; i < 100; i++) check_compute(i);
}

CASE(objects_exhaust_address_space) {
  start_vulkan();
  check_compute(10);
  limit_address_space(160 * MIB);
  static VkBuffer buffers[1 << 22];
  void *info = INFO(BufferCreateInfo, BUFFER_CREATE_INFO, .size = 4,
                    .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT);
  size_t count = 0;
  VkResult result;
  while ((result = VK(vkCreateBuffer)(device, info, NULL, &buffers[count])) == VK_SUCCESS) {
    CHECK(++count < COUNT(buffers));
  }
  EQUAL(result, VK_ERROR_OUT_OF_HOST_MEMORY);
  CHECK(count > 10000);
  for (size_t i = 0; i < count; i++) VK(vkDestroyBuffer)(device, buffers[i], NULL);
  for (uint32_t i = 0; i < 10; i++) check_compute(i);
}

CASE(no_room_to_start) {
  limit_address_space(256 * MIB);
  EQUAL(create_instance(VK_API_VERSION_1_3, NULL, NULL, NULL), VK_ERROR_INCOMPATIBLE_DRIVER);
}
