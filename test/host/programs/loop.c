// A compute workload for the cases that need one.

#include "support.h"

#define BUFFER_SIZE 256

// The build defines LOOP_CODE as the words of shaders/loop.comp.
static const uint32_t loop_code[] = {LOOP_CODE};

VkPipeline create_loop_pipeline(const Loop *loop, uint32_t seed) {
  VkSpecializationInfo constants = {1, &(VkSpecializationMapEntry){0, 0, 4}, 4, &seed};
  VkPipelineShaderStageCreateInfo *stage =
      INFO(PipelineShaderStageCreateInfo, PIPELINE_SHADER_STAGE_CREATE_INFO,
           .stage = VK_SHADER_STAGE_COMPUTE_BIT, .module = loop->module, .pName = "main",
           .pSpecializationInfo = &constants);
  VkComputePipelineCreateInfo *info = INFO(ComputePipelineCreateInfo, COMPUTE_PIPELINE_CREATE_INFO,
                                           .stage = *stage, .layout = loop->layout);
  VkPipeline pipeline;
  OK(VK(vkCreateComputePipelines)(device, NULL, 1, info, NULL, &pipeline));
  return pipeline;
}

static void create_layouts(Loop *loop) {
  VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
                                          VK_SHADER_STAGE_COMPUTE_BIT, NULL};
  void *set_info = INFO(DescriptorSetLayoutCreateInfo, DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                        .bindingCount = 1, .pBindings = &binding);
  OK(VK(vkCreateDescriptorSetLayout)(device, set_info, NULL, &loop->set_layout));
  VkPushConstantRange range = {VK_SHADER_STAGE_COMPUTE_BIT, 0, 4};
  void *info = INFO(PipelineLayoutCreateInfo, PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1,
                    .pSetLayouts = &loop->set_layout, .pushConstantRangeCount = 1,
                    .pPushConstantRanges = &range);
  OK(VK(vkCreatePipelineLayout)(device, info, NULL, &loop->layout));
}

static void create_buffer(Loop *loop) {
  void *info = INFO(BufferCreateInfo, BUFFER_CREATE_INFO, .size = BUFFER_SIZE,
                    .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
  OK(VK(vkCreateBuffer)(device, info, NULL, &loop->buffer));
  OK(allocate_memory(BUFFER_SIZE, &loop->memory));
  OK(VK(vkBindBufferMemory)(device, loop->buffer, loop->memory, 0));
  OK(VK(vkMapMemory)(device, loop->memory, 0, BUFFER_SIZE, 0, (void **)&loop->words));
  memset((void *)loop->words, 0, BUFFER_SIZE);
}

static void create_set(Loop *loop) {
  VkDescriptorPoolSize size = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1};
  void *pool_info = INFO(DescriptorPoolCreateInfo, DESCRIPTOR_POOL_CREATE_INFO, .maxSets = 1,
                         .poolSizeCount = 1, .pPoolSizes = &size);
  OK(VK(vkCreateDescriptorPool)(device, pool_info, NULL, &loop->descriptor_pool));
  void *info = INFO(DescriptorSetAllocateInfo, DESCRIPTOR_SET_ALLOCATE_INFO,
                    .descriptorPool = loop->descriptor_pool, .descriptorSetCount = 1,
                    .pSetLayouts = &loop->set_layout);
  OK(VK(vkAllocateDescriptorSets)(device, info, &loop->set));
  VkDescriptorBufferInfo range = {loop->buffer, 0, VK_WHOLE_SIZE};
  void *write = INFO(WriteDescriptorSet, WRITE_DESCRIPTOR_SET, .dstSet = loop->set,
                     .descriptorCount = 1, .descriptorType = size.type, .pBufferInfo = &range);
  VK(vkUpdateDescriptorSets)(device, 1, write, 0, NULL);
}

Loop create_loop(void) {
  Loop loop = {.fence = create_fence()};
  void *info = INFO(ShaderModuleCreateInfo, SHADER_MODULE_CREATE_INFO, .codeSize = sizeof loop_code,
                    .pCode = loop_code);
  OK(VK(vkCreateShaderModule)(device, info, NULL, &loop.module));
  create_layouts(&loop);
  create_buffer(&loop);
  create_set(&loop);
  loop.pipeline = create_loop_pipeline(&loop, 1);
  return loop;
}

void submit_loop(Loop *loop, VkQueue on, uint32_t steps) {
  VK(vkDestroyCommandPool)(device, loop->command_pool, NULL);
  OK(VK(vkResetFences)(device, 1, &loop->fence));
  VkCommandBuffer commands = begin_commands(&loop->command_pool);
  VkPipelineBindPoint compute = VK_PIPELINE_BIND_POINT_COMPUTE;
  VK(vkCmdBindPipeline)(commands, compute, loop->pipeline);
  VK(vkCmdBindDescriptorSets)(commands, compute, loop->layout, 0, 1, &loop->set, 0, NULL);
  VK(vkCmdPushConstants)(commands, loop->layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, 4, &steps);
  VK(vkCmdDispatch)(commands, 4, 1, 1);
  OK(VK(vkEndCommandBuffer)(commands));
  void *info = INFO(SubmitInfo, SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands);
  OK(VK(vkQueueSubmit)(on, 1, info, loop->fence));
}

VkResult wait_for_loop(const Loop *loop) {
  return VK(vkWaitForFences)(device, 1, &loop->fence, VK_TRUE, UINT64_MAX);
}

uint32_t expected_loop_result(uint32_t steps) {
  uint32_t state = 1;
  while (steps--) state = state * 1664525u + 1013904223u;
  return state;
}

void destroy_loop(const Loop *loop) {
  VK(vkDestroyCommandPool)(device, loop->command_pool, NULL);
  VK(vkDestroyFence)(device, loop->fence, NULL);
  VK(vkDestroyPipeline)(device, loop->pipeline, NULL);
  VK(vkDestroyDescriptorPool)(device, loop->descriptor_pool, NULL);
  VK(vkDestroyBuffer)(device, loop->buffer, NULL);
  VK(vkFreeMemory)(device, loop->memory, NULL);
  VK(vkDestroyPipelineLayout)(device, loop->layout, NULL);
  VK(vkDestroyDescriptorSetLayout)(device, loop->set_layout, NULL);
  VK(vkDestroyShaderModule)(device, loop->module, NULL);
}

void check_compute(uint32_t steps) {
  Loop loop = create_loop();
  submit_loop(&loop, queue, steps);
  OK(wait_for_loop(&loop));
  EQUAL(loop.words[0], expected_loop_result(steps));
  destroy_loop(&loop);
}

CASE(computes) {
  start_vulkan();
  check_compute(1000);
  stop_vulkan();
}

CASE(leaks_after_computing) {
  computes();
  for (int i = 0; i < 100; i++) CHECK(strdup("the host's own leak"));
}

CASE(ten_million_iterations) {
  start_vulkan();
  check_compute(10000000);
}
