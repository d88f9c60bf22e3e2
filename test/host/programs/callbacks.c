// The application's allocation and debug callbacks.
#include <pthread.h>

#include "support.h"

typedef struct {
  int live, allowed;
  pthread_t thread;
} Ledger;

static void *allocate(void *data, size_t size, size_t alignment, VkSystemAllocationScope) {
  Ledger *ledger = data;
  CHECK(pthread_equal(ledger->thread, pthread_self()));
  if (ledger->allowed-- <= 0) return NULL;
  ledger->live++;
  return aligned_alloc(alignment, size);
}

static void release(void *data, void *block) {
  if (block) ((Ledger *)data)->live--;
  free(block);
}

static VkAllocationCallbacks allocator_of(Ledger *ledger) {
  ledger->thread = pthread_self();
  return (VkAllocationCallbacks){ledger, allocate, .pfnFree = release};
}

CASE(allocation_callbacks) {
  open_driver();
  Ledger ledger = {0};
  VkAllocationCallbacks allocator = allocator_of(&ledger);
  EQUAL(create_instance(VK_API_VERSION_1_3, NULL, NULL, &allocator), VK_ERROR_OUT_OF_HOST_MEMORY);
  EQUAL(ledger.live, 0);
  ledger.allowed = 100;
  OK(create_instance(VK_API_VERSION_1_3, NULL, NULL, &allocator));
  int for_instance = ledger.live;
  CHECK(for_instance > 0);
  create_device(NULL);

  VkSampler sampler, refused;
  OK(create_sampler(&allocator, &sampler));
  CHECK(ledger.live > for_instance);
  ledger.allowed = 0;
  EQUAL(create_sampler(&allocator, &refused), VK_ERROR_OUT_OF_HOST_MEMORY);
  VK(vkDestroySampler)(device, sampler, &allocator);
  EQUAL(ledger.live, for_instance);
  VK(vkDestroyDevice)(device, NULL);
  VK(vkDestroyInstance)(instance, &allocator);
  EQUAL(ledger.live, 0);
}

static VkBool32 hear_report(VkDebugReportFlagsEXT, VkDebugReportObjectTypeEXT, uint64_t, size_t,
                            int32_t, const char *, const char *text, void *data) {
  Heard *heard = data;
  heard->count++;
  snprintf(heard->text, sizeof heard->text, "%s", text);
  return VK_FALSE;
}

static VkDebugReportCallbackCreateInfoEXT report_info(Heard *heard) {
  return *INFO(DebugReportCallbackCreateInfoEXT, DEBUG_REPORT_CALLBACK_CREATE_INFO_EXT,
               .flags = VK_DEBUG_REPORT_ERROR_BIT_EXT, .pfnCallback = hear_report,
               .pUserData = heard);
}

static void submit_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity, const char *text) {
  void *data = INFO(DebugUtilsMessengerCallbackDataEXT, DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                    .pMessage = text);
  VK(vkSubmitDebugUtilsMessageEXT)
  (instance, severity, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT, data);
}

CASE(chained_messengers) {
  open_driver();
  Heard utils = {0}, report = {0};
  VkDebugReportCallbackCreateInfoEXT second = report_info(&report);
  VkDebugUtilsMessengerCreateInfoEXT first = messenger_info(&utils);
  first.pNext = &second;
  const char *extensions[] = {"VK_EXT_debug_utils", "VK_EXT_debug_report", "VK_absent", NULL};
  EQUAL(create_instance(0, extensions, &first, NULL), VK_ERROR_EXTENSION_NOT_PRESENT);
  CHECK(strstr(utils.text, "VK_absent") && strstr(report.text, "VK_absent"));
  extensions[2] = NULL;
  OK(create_instance(0, extensions, &first, NULL));
  submit_message(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, "between creation and destruction");
  EQUAL(utils.count, 1);
}

CASE(debug_utils) {
  open_driver();
  start_vulkan();
  Heard heard = {0};
  VkDebugUtilsMessengerEXT messenger = listen_for_errors(&heard);
  submit_message(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, "wanted");
  submit_message(VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, "unwanted");
  CHECK(heard.count == 1 && !strcmp(heard.text, "wanted"));
  VK(vkDestroyDebugUtilsMessengerEXT)(instance, messenger, NULL);
  submit_message(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, "too late");
  EQUAL(heard.count, 1);
}

CASE(debug_report) {
  open_driver();
  OK(create_instance(0, NAMES("VK_EXT_debug_report"), NULL, NULL));
  Heard heard = {0};
  VkDebugReportCallbackCreateInfoEXT info = report_info(&heard);
  VkDebugReportCallbackEXT callback;
  OK(VK(vkCreateDebugReportCallbackEXT)(instance, &info, NULL, &callback));
  PFN_vkDebugReportMessageEXT send = VK(vkDebugReportMessageEXT);
  send(instance, VK_DEBUG_REPORT_ERROR_BIT_EXT, 0, 0, 0, 0, "test", "wanted");
  send(instance, VK_DEBUG_REPORT_DEBUG_BIT_EXT, 0, 0, 0, 0, "test", "unwanted");
  VK(vkDestroyDebugReportCallbackEXT)(instance, callback, NULL);
  send(instance, VK_DEBUG_REPORT_ERROR_BIT_EXT, 0, 0, 0, 0, "test", "too late");
  CHECK(heard.count == 1 && !strcmp(heard.text, "wanted"));
}

#define LABEL(name) INFO(DebugUtilsLabelEXT, DEBUG_UTILS_LABEL_EXT, .pLabelName = name)

CASE(labelled_work) {
  start_vulkan();
  Loop loop = create_loop();
  set_name(VK_OBJECT_TYPE_PIPELINE, loop.pipeline, "\"}],../loop");
  VK(vkQueueBeginDebugUtilsLabelEXT)(queue, LABEL("frame 1"));
  submit_loop(&loop, queue, 1000);
  OK(wait_for_loop(&loop));
  VK(vkQueueEndDebugUtilsLabelEXT)(queue);
  VkCommandPool pool;
  VkCommandBuffer commands = begin_commands(&pool);
  VK(vkCmdFillBuffer)(commands, loop.buffer, 0, 64, 1);
  VK(vkCmdBeginDebugUtilsLabelEXT)(commands, LABEL("second fill"));
  VK(vkCmdFillBuffer)(commands, loop.buffer, 64, 64, 2);
  VK(vkCmdEndDebugUtilsLabelEXT)(commands);
  run_commands(commands);
  EQUAL(loop.words[16], 2);
}

CASE(names_and_labels) {
  open_driver();
  start_vulkan();
  Heard heard = {0};
  listen_for_errors(&heard);
  set_name(VK_OBJECT_TYPE_QUEUE, queue, "main queue");
  VK(vkQueueBeginDebugUtilsLabelEXT)(queue, LABEL("frame 1"));
  CHECK(VK(vkQueueSubmit)(queue, 0, NULL, (VkFence)0x1234) < 0);
  CHECK(!strcmp(heard.object_name, "main queue") && !strcmp(heard.queue_label, "frame 1"));
  VK(vkQueueEndDebugUtilsLabelEXT)(queue);
  CHECK(VK(vkQueueSubmit)(queue, 0, NULL, (VkFence)0x1234) < 0);
  CHECK(!strcmp(heard.queue_label, ""));

  VkCommandPool pool;
  VkCommandBuffer commands = begin_commands(&pool);
  VK(vkCmdBeginDebugUtilsLabelEXT)(commands, LABEL("done"));
  VK(vkCmdEndDebugUtilsLabelEXT)(commands);
  VK(vkCmdBeginDebugUtilsLabelEXT)(commands, LABEL("the shadow pass"));
  VK(vkCmdBindPipeline)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, (VkPipeline)0x1234);
  CHECK(VK(vkEndCommandBuffer)(commands) < 0);
  CHECK(!strcmp(heard.command_label, "the shadow pass"));
}
