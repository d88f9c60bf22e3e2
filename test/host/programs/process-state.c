// The host is left as it was.
#include <dirent.h>
#include <fcntl.h>
#include <fenv.h>
#include <locale.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <time.h>
#include <xmmintrin.h>

#include "support.h"

#define FLUSH_TO_ZERO 0x8040

typedef struct {
  void *handlers[NSIG];
  sigset_t mask;
  int stdio_flags[3][2];
  struct rlimit limits[RLIM_NLIMITS];
  char locale[256], folder[4096], thread_name[16];
  size_t environment_bytes;
  unsigned mxcsr;
  int rounding;
} ProcessState;

static void capture(ProcessState *state) {
  memset(state, 0, sizeof *state);
  for (int signal = 1; signal < NSIG; signal++) {
    struct sigaction action;
    if (sigaction(signal, NULL, &action) == 0) state->handlers[signal] = action.sa_handler;
  }
  sigprocmask(SIG_BLOCK, NULL, &state->mask);
  for (int file = 0; file < 3; file++) {
    state->stdio_flags[file][0] = fcntl(file, F_GETFL);
    state->stdio_flags[file][1] = fcntl(file, F_GETFD);
  }
  for (int limit = 0; limit < RLIM_NLIMITS; limit++) getrlimit(limit, &state->limits[limit]);
  snprintf(state->locale, sizeof state->locale, "%s", setlocale(LC_ALL, NULL));
  CHECK(getcwd(state->folder, sizeof state->folder));
  prctl(PR_GET_NAME, state->thread_name);
  for (char **entry = environ; *entry; entry++) state->environment_bytes += strlen(*entry);
  state->mxcsr = _mm_getcsr();
  state->rounding = fegetround();
}

#define SAME(member) CHECK(!memcmp(&before.member, &after.member, sizeof before.member))

CASE(process_state) {
  struct rlimit files;
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = 200;
  CHECK(setrlimit(RLIMIT_NOFILE, &files) == 0);
  fesetround(FE_TOWARDZERO);
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
  _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO);
  static ProcessState before, after;
  capture(&before);
  open_driver();
  start_vulkan();
  check_compute(1000);
  // Printing an error must not change stderr's mode either.
  CHECK(VK(vkGetFenceStatus)(device, (VkFence)0x1234) < 0);
  stop_vulkan();
  capture(&after);
  SAME(handlers);
  SAME(mask);
  SAME(stdio_flags);
  SAME(limits);
  SAME(locale);
  SAME(folder);
  SAME(thread_name);
  SAME(environment_bytes);
  SAME(mxcsr);
  SAME(rounding);
}

static void check_thread(const char *id) {
  char path[300], status[4096] = {0};
  snprintf(path, sizeof path, "/proc/self/task/%s/status", id);
  FILE *file = fopen(path, "r");
  CHECK(file && fread(status, 1, sizeof status - 1, file) > 0);
  fclose(file);
  CHECK(strstr(status, "Name:\tscoria-"));
  unsigned long long blocked = strtoull(strstr(status, "SigBlk:") + strlen("SigBlk:"), NULL, 16);
  const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGUSR1, SIGCHLD, SIGPIPE, SIGRTMIN};
  for (size_t i = 0; i < COUNT(signals); i++) CHECK(blocked >> (signals[i] - 1) & 1);
}

CASE(driver_threads) {
  start_vulkan();
  check_compute(1000);
  DIR *tasks = opendir("/proc/self/task");
  int workers = 0;
  for (struct dirent *task; (task = readdir(tasks));) {
    if (task->d_name[0] == '.' || atoi(task->d_name) == getpid()) continue;
    check_thread(task->d_name);
    workers++;
  }
  printf("%d\n", workers);
}

CASE(idle_without_cpu) {
  start_vulkan();
  check_compute(1000);
  VkFence never = create_fence();
  // V8's optimizer may still have work to finish, so one quiet spell is enough.
  for (int spell = 0; spell < 20; spell++) {
    clock_t start = clock();
    EQUAL(VK(vkWaitForFences)(device, 1, &never, VK_TRUE, 200000000), VK_TIMEOUT);
    if (clock() - start < CLOCKS_PER_SEC / 500) return;
  }
  CHECK(!"the driver came to rest");
}
