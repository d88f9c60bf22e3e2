// Faults become Vulkan errors, and messages that say what is wrong.
#include "support.h"

CASE(bad_handles) {
  start_vulkan();
  Heard heard = {0};
  listen_for_errors(&heard);
  VkFence fence = create_fence();
  VK(vkDestroyFence)(device, fence, NULL);
  CHECK(VK(vkGetFenceStatus)(device, fence) < 0);
  CHECK(strstr(heard.text, "is not a valid Fence: it was destroyed"));
  VK(vkDestroyFence)(device, (VkFence)0xdeadbeef, NULL);
  CHECK(strstr(heard.text, "vkDestroyFence: 0xdeadbeef is not a valid Fence"));
  VkSemaphore semaphore = create_timeline();
  set_name(VK_OBJECT_TYPE_SEMAPHORE, semaphore, "two\nlines");
  CHECK(VK(vkGetFenceStatus)(device, (VkFence)semaphore) < 0);
  CHECK(strstr(heard.text, "Semaphore") && strstr(heard.text, "\"two\\nlines\""));
  EQUAL(heard.count, 3);
  check_compute(1000);
}

CASE(exception_in_driver) {
  start_vulkan();
  VkBuffer buffer;
  EQUAL(VK(vkCreateBuffer)(device, NULL, NULL, &buffer), VK_ERROR_UNKNOWN);
  check_compute(1000);
}

CASE(timeout_loses_device) {
  start_vulkan();
  Heard heard = {0};
  listen_for_errors(&heard);
  Loop loop = create_loop();
  set_name(VK_OBJECT_TYPE_PIPELINE, loop.pipeline, "endless");
  VkSemaphore never = create_timeline();
  submit_loop(&loop, queue, UNTIL_TOLD);
  void *wait = INFO(SemaphoreWaitInfo, SEMAPHORE_WAIT_INFO, .semaphoreCount = 1,
                    .pSemaphores = &never, .pValues = &(uint64_t){1});
  EQUAL(VK(vkWaitSemaphores)(device, wait, UINT64_MAX), VK_ERROR_DEVICE_LOST);
  CHECK(strstr(heard.text, "\"endless\"") && strstr(heard.text, "SCORIA_TIMEOUT"));
  EQUAL(wait_for_loop(&loop), VK_ERROR_DEVICE_LOST);
  EQUAL(VK(vkDeviceWaitIdle)(device), VK_ERROR_DEVICE_LOST);
  destroy_loop(&loop);
  VK(vkDestroySemaphore)(device, never, NULL);
  VK(vkDestroyDevice)(device, NULL);
  create_device(NULL);
  check_compute(1000);
}

CASE(loss_stops_every_queue) {
  start_vulkan();
  VkQueue second;
  VK(vkGetDeviceQueue)(device, 0, 1, &second);
  Loop early = create_loop(), late = create_loop();
  submit_loop(&early, queue, UNTIL_TOLD);
  useconds_t timeout = atof(getenv("SCORIA_TIMEOUT")) * 1e6;
  usleep(timeout / 2);
  submit_loop(&late, second, UNTIL_TOLD);
  EQUAL(wait_for_loop(&late), VK_ERROR_DEVICE_LOST);
  // A shader that still ran would fault on its freed code and memory.
  destroy_loop(&late);
  destroy_loop(&early);
  usleep(timeout / 2);
  stop_vulkan();
}

CASE(waiting_is_not_running) {
  start_vulkan();
  VkSemaphore semaphore = create_timeline();
  void *values = INFO(TimelineSemaphoreSubmitInfo, TIMELINE_SEMAPHORE_SUBMIT_INFO,
                      .waitSemaphoreValueCount = 1, .pWaitSemaphoreValues = &(uint64_t){1});
  VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  void *submit = INFO(SubmitInfo, SUBMIT_INFO, .pNext = values, .waitSemaphoreCount = 1,
                      .pWaitSemaphores = &semaphore, .pWaitDstStageMask = &stage);
  OK(VK(vkQueueSubmit)(queue, 1, submit, NULL));
  usleep(2 * atof(getenv("SCORIA_TIMEOUT")) * 1e6);
  OK(VK(vkSignalSemaphore)(device, INFO(SemaphoreSignalInfo, SEMAPHORE_SIGNAL_INFO,
                                        .semaphore = semaphore, .value = 1)));
  OK(VK(vkQueueWaitIdle)(queue));
}

CASE(prints_device_names) {
  VkPhysicalDevice devices[8];
  uint32_t count = COUNT(devices);
  OK(GLOBAL(vkCreateInstance)(INFO(InstanceCreateInfo, INSTANCE_CREATE_INFO), NULL, &instance));
  OK(VK(vkEnumeratePhysicalDevices)(instance, &count, devices));
  for (uint32_t i = 0; i < count; i++) {
    VkPhysicalDeviceProperties properties;
    VK(vkGetPhysicalDeviceProperties)(devices[i], &properties);
    puts(properties.deviceName);
  }
}
