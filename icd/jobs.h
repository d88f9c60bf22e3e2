// The layouts that generated code and src/abi/jobs.ts share with the worker threads.
#pragma once
#include <atomic>
#include <cstddef>
#include <cstdint>

namespace scoria {

struct Worker;
using Routine = void (*)(void *args, uint32_t begin, uint32_t end, Worker *worker);

// Why a queue stopped working.
enum Abort : uint32_t { kRunning, kTimedOut, kCallbackFailed, kAbandoned };

struct Worker {
  uint32_t index;
  uint32_t thread_count;
  std::atomic<Abort> *abort;
  void *queue_data;
  void (*parallel)(Routine routine, void *args, uint32_t count, Worker *worker);
  uint64_t (*callback)(uint64_t id, uint64_t a, uint64_t b, uint64_t c);
  void *(*memcpy)(void *to, const void *from, size_t bytes);
  void *(*memset)(void *to, int value, size_t bytes);
  int64_t (*now)();
};

struct Job {
  Routine routine;
  void *args;
  uint32_t count;
  uint32_t tag;
};

// One allocation: this header, the jobs, then their arguments.
struct Submission {
  Submission *next;
  uint64_t count;
  Job *jobs() { return reinterpret_cast<Job *>(this + 1); }
};

}  // namespace scoria
