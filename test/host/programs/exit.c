// Exit and fork.
#include <dlfcn.h>
#include <sys/wait.h>

#include "support.h"

CASE(exit_with_work_in_flight) {
  start_vulkan();
  Loop loop = create_loop();
  submit_loop(&loop, queue, UNTIL_TOLD);
  while (!loop.words[2]) usleep(1000);
}

static void use_vulkan_at_exit(void) {
  check_compute(1000);
  stop_vulkan();
  start_vulkan();
  CHECK(VK(vkGetFenceStatus)(device, (VkFence)0x1234) < 0);
  stop_vulkan();
  puts("handler done");
}

CASE(calls_from_exit_handler) {
  atexit(use_vulkan_at_exit);
  start_vulkan();
}

CASE(reopened_library) {
  for (int round = 0; round < 5; round++) {
    void *library = open_driver();
    start_vulkan();
    check_compute(10);
    stop_vulkan();
    dlclose(library);
  }
}

static void in_child(void (*run)(void)) {
  pid_t child = fork();
  if (child == 0) {
    run();
    exit(0);
  }
  int status;
  EQUAL(waitpid(child, &status, 0), child);
  EQUAL(status, 0);
}

static PFN_vkDeviceWaitIdle wait_idle;

static void do_nothing(void) {}

static void run_program(void) { CHECK(execlp("true", "true", NULL) == 0); }

static void call_vulkan(void) {
  EQUAL(wait_idle(device), VK_ERROR_DEVICE_LOST);
  CHECK(create_instance(VK_API_VERSION_1_3, NULL, NULL, NULL) < 0);
}

CASE(forks) {
  start_vulkan();
  wait_idle = VK(vkDeviceWaitIdle);
  Loop loop = create_loop();
  submit_loop(&loop, queue, UNTIL_TOLD);
  in_child(do_nothing);
  in_child(run_program);
  in_child(call_vulkan);
  loop.words[1] = 1;
  OK(wait_for_loop(&loop));
  check_compute(1000);
}
