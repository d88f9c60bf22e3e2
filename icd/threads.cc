#include "threads.h"

#include <immintrin.h>
#include <linux/futex.h>
#include <sched.h>
#include <signal.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include <algorithm>
#include <cfenv>
#include <climits>
#include <new>

#include "leak-checks.h"

namespace scoria {
namespace {

constexpr int64_t kSecond = 1'000'000'000;
// About what a sleep and a wake-up cost together.
constexpr int64_t kSpinNanoseconds = 40'000;

struct ThreadStart {
  const char *name;
  void (*run)(void *);
  void *data;
};

void *ThreadMain(void *argument) {
  ThreadStart start = *static_cast<ThreadStart *>(argument);
  delete static_cast<ThreadStart *>(argument);
  pthread_setname_np(pthread_self(), start.name);
  fesetenv(FE_DFL_ENV);
  PauseLeakChecks();
  start.run(start.data);
  return nullptr;
}

}  // namespace

Epoch signals;

int64_t Now() {
  timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * kSecond + time.tv_nsec;
}

int AffinityCount() {
  cpu_set_t cpus;
  if (sched_getaffinity(getpid(), sizeof cpus, &cpus) == 0) return CPU_COUNT(&cpus);
  return static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
}

bool StartThread(pthread_t *thread, const char *name, size_t stack, void (*run)(void *),
                 void *data) {
  auto *start = new (std::nothrow) ThreadStart{name, run, data};
  if (!start) return false;
  // Faults stay unblocked, so that the host's crash handler still sees them.
  sigset_t blocked, previous;
  sigfillset(&blocked);
  for (int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS}) sigdelset(&blocked, fault);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack);
  pthread_sigmask(SIG_SETMASK, &blocked, &previous);
  int error = pthread_create(thread, &attributes, ThreadMain, start);
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
  pthread_attr_destroy(&attributes);
  // The thread names itself for its children's sake, but may not be scheduled for a while.
  if (error)
    delete start;
  else
    pthread_setname_np(*thread, name);
  return !error;
}

void Epoch::Advance() {
  advancer_cpu_.store(sched_getcpu(), std::memory_order_relaxed);
  value_++;
  if (sleepers_ > 0) syscall(SYS_futex, &value_, FUTEX_WAKE_PRIVATE, INT_MAX);
}

void Epoch::Wait(uint32_t seen, int64_t deadline) {
  // Spinning on the CPU of the thread that is likely to end the wait would only hold it up.
  bool shares_cpu = advancer_cpu_.load(std::memory_order_relaxed) == sched_getcpu();
  int64_t spin = shares_cpu ? 0 : kSpinNanoseconds;
  for (int64_t end = std::min(deadline, Now() + spin); Now() < end; _mm_pause()) {
    if (Read() != seen) return;
  }
  timespec until{deadline / kSecond, deadline % kSecond};
  sleepers_++;
  syscall(SYS_futex, &value_, FUTEX_WAIT_BITSET_PRIVATE, seen,
          deadline == kNever ? nullptr : &until, nullptr, FUTEX_BITSET_MATCH_ANY);
  sleepers_--;
}

}  // namespace scoria
