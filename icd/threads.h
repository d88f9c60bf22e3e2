// Threads, and the counters on which they sleep.
#pragma once
#include <pthread.h>

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace scoria {

constexpr int64_t kNever = INT64_MAX;
constexpr uint32_t kDefaultMxcsr = 0x1f80;

// CLOCK_MONOTONIC, in nanoseconds.
int64_t Now();
int AffinityCount();

// Starts a named thread that takes none of the host's signals and has the default float mode.
bool StartThread(pthread_t *thread, const char *name, size_t stack, void (*run)(void *),
                 void *data);

// A counter that threads wait on: read it, test a condition, then wait for it to move on.
class alignas(64) Epoch {
 public:
  uint32_t Read() const { return value_.load(); }
  void Advance();
  // Spins briefly, then sleeps. It may return early.
  void Wait(uint32_t seen, int64_t deadline = kNever);

  template <typename Condition>
  void WaitUntil(Condition condition) {
    for (uint32_t seen = Read(); !condition(); seen = Read()) Wait(seen);
  }

 private:
  std::atomic<uint32_t> value_{0};
  std::atomic<uint32_t> sleepers_{0};
  std::atomic<int> advancer_cpu_{-1};
};

// Advances whenever a word that TypeScript or a queue may wait on has changed.
extern Epoch signals;

}  // namespace scoria
