// Recorded commands own a copy of all that they were given.
#include "support.h"

#define DANGLING ((void *)0x10000)

CASE(arguments_are_copied) {
  open_driver();
  OK(create_instance(VK_API_VERSION_1_3, NULL, NULL, NULL));
  create_device(NULL);
  Loop loop = create_loop();
  VkCommandPool pool;
  VkCommandBuffer commands = begin_commands(&pool);
  // Enough commands to make the stream grow several times.
  for (uint32_t i = 0; i < 5000; i++) {
    uint32_t value = i;
    VK(vkCmdUpdateBuffer)(commands, loop.buffer, i % 16 * 4, 4, &value);
    value = ~0u;
  }
  VkBufferCopy2 region = *INFO(BufferCopy2, BUFFER_COPY_2, .dstOffset = 64, .size = 64);
  VkCopyBufferInfo2 copy = *INFO(CopyBufferInfo2, COPY_BUFFER_INFO_2, .srcBuffer = loop.buffer,
                                 .dstBuffer = loop.buffer, .regionCount = 1, .pRegions = &region);
  VK(vkCmdCopyBuffer2)(commands, &copy);
  memset(&region, 0xff, sizeof region);
  memset(&copy, 0xff, sizeof copy);
  // A pointer beside a count of zero is never followed.
  VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  VK(vkCmdPipelineBarrier)(commands, all, all, 0, 0, DANGLING, 0, DANGLING, 0, DANGLING);
  run_commands(commands);
  for (uint32_t i = 5000 - 16; i < 5000; i++) EQUAL(loop.words[16 + i % 16], i);
}
