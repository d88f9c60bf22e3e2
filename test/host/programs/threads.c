// Any thread may call, in any order, and none stalls another.
#include <pthread.h>

#include "support.h"

#define SMALL_STACK (128 << 10)

static pthread_t start_thread(void *(*run)(void *), void *data) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, SMALL_STACK);
  pthread_t thread;
  EQUAL(pthread_create(&thread, &attributes, run, data), 0);
  return thread;
}

static void *start_and_compute(void *) {
  start_vulkan();
  check_compute(1000);
  return NULL;
}

CASE(first_call_on_small_thread) {
  pthread_join(start_thread(start_and_compute, NULL), NULL);
  check_compute(2000);
  stop_vulkan();
}

static void *enumerate(void *) {
  uint32_t count = 0;
  OK(GLOBAL(vkEnumerateInstanceExtensionProperties)(NULL, &count, NULL));
  CHECK(count > 0);
  return NULL;
}

CASE(racing_first_calls) {
  open_driver();
  pthread_t threads[8];
  for (size_t i = 0; i < COUNT(threads); i++) threads[i] = start_thread(enumerate, NULL);
  for (size_t i = 0; i < COUNT(threads); i++) pthread_join(threads[i], NULL);
}

static void *wait_forever(void *semaphore) {
  void *info = INFO(SemaphoreWaitInfo, SEMAPHORE_WAIT_INFO, .semaphoreCount = 1,
                    .pSemaphores = semaphore, .pValues = &(uint64_t){1});
  OK(VK(vkWaitSemaphores)(device, info, UINT64_MAX));
  return NULL;
}

static pthread_mutex_t queue_mutex = PTHREAD_MUTEX_INITIALIZER;

static void *create_and_record(void *) {
  for (uint32_t round = 1; round <= 25; round++) {
    Loop loop = create_loop();
    pthread_mutex_lock(&queue_mutex);
    submit_loop(&loop, queue, round);
    pthread_mutex_unlock(&queue_mutex);
    VkCommandPool pool;
    VkCommandBuffer commands = begin_commands(&pool);
    for (int i = 0; i < 100; i++) {
      VK(vkCmdPushConstants)(commands, loop.layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, 4, &i);
    }
    OK(VK(vkEndCommandBuffer)(commands));
    VK(vkDestroyCommandPool)(device, pool, NULL);
    OK(wait_for_loop(&loop));
    EQUAL(loop.words[0], expected_loop_result(round));
    destroy_loop(&loop);
  }
  return NULL;
}

CASE(eight_threads_and_a_waiter) {
  start_vulkan();
  VkSemaphore semaphore = create_timeline();
  pthread_t waiter = start_thread(wait_forever, &semaphore), threads[8];
  for (size_t i = 0; i < COUNT(threads); i++) threads[i] = start_thread(create_and_record, NULL);
  for (size_t i = 0; i < COUNT(threads); i++) pthread_join(threads[i], NULL);
  CHECK(pthread_tryjoin_np(waiter, NULL) != 0);
  OK(VK(vkSignalSemaphore)(device, INFO(SemaphoreSignalInfo, SEMAPHORE_SIGNAL_INFO,
                                        .semaphore = semaphore, .value = 1)));
  pthread_join(waiter, NULL);
}

// Each waiter keeps a driver stack, so the main thread's next call runs on another than its last.
CASE(calls_move_between_stacks) {
  start_vulkan();
  VkSemaphore semaphore = create_timeline();
  pthread_t waiters[4];
  for (size_t i = 0; i < COUNT(waiters); i++) {
    waiters[i] = start_thread(wait_forever, &semaphore);
    usleep(20000);
    check_compute(10);
  }
  OK(VK(vkSignalSemaphore)(device, INFO(SemaphoreSignalInfo, SEMAPHORE_SIGNAL_INFO,
                                        .semaphore = semaphore, .value = 1)));
  for (size_t i = 0; i < COUNT(waiters); i++) pthread_join(waiters[i], NULL);
}

CASE(running_shader_stalls_nothing) {
  start_vulkan();
  VkQueue second;
  VK(vkGetDeviceQueue)(device, 0, 1, &second);
  Loop running = create_loop();
  submit_loop(&running, second, UNTIL_TOLD);
  while (!running.words[2]) usleep(1000);
  check_compute(1000);
  EQUAL(VK(vkGetFenceStatus)(device, running.fence), VK_NOT_READY);
  running.words[1] = 1;
  OK(wait_for_loop(&running));
}
