#include "pool.h"

#include <sched.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "runtime.h"
#include "threads.h"

namespace scoria {
namespace {

// A chunk is this fraction of a thread's share of what is left, so chunks shrink towards the end.
constexpr uint32_t kChunksPerShare = 8;
constexpr uint32_t kOpen = 1u << 31;
constexpr uint32_t kMaxHelpers = CPU_SETSIZE;

struct Task {
  Routine routine;
  void *args;
  uint32_t count;
  Worker *owner;
  alignas(64) std::atomic<uint64_t> next{0};
};

// The pool helps one task at a time. Another queue works alone until it is free.
struct {
  std::atomic<Task *> task{nullptr};
  // kOpen while helpers may join the task, plus the number of helpers in it.
  std::atomic<uint32_t> helpers{0};
  Epoch opened;
  Epoch emptied;
  pthread_t threads[kMaxHelpers];
  std::atomic<uint32_t> size{0};
  int avoided_cpu = -1;
} pool;

// Where a routine is abandoned to when it cannot go on. Its frames have nothing to clean up.
struct Escape {
  void *jump_buffer[5];
  Worker *worker;
};
thread_local Escape *escape = nullptr;

[[noreturn, gnu::noinline]] void AbandonRoutine() { __builtin_longjmp(escape->jump_buffer, 1); }

[[gnu::noinline]] void RunRange(Routine routine, void *args, uint32_t begin, uint32_t end,
                                Worker *worker) {
  Escape *outer = escape;
  Escape here{{}, worker};
  escape = &here;
  if (!__builtin_setjmp(here.jump_buffer)) routine(args, begin, end, worker);
  escape = outer;
}

bool RunChunk(Task &task, Worker *worker) {
  uint64_t taken = task.next.load(std::memory_order_relaxed);
  if (taken >= task.count || *worker->abort) return false;
  uint64_t size = (task.count - taken) / (worker->thread_count * kChunksPerShare) + 1;
  uint64_t begin = task.next.fetch_add(size, std::memory_order_relaxed);
  if (begin >= task.count) return false;
  RunRange(task.routine, task.args, begin, std::min<uint64_t>(begin + size, task.count), worker);
  return true;
}

bool JoinTask() {
  for (uint32_t helpers = pool.helpers; helpers & kOpen;) {
    if (pool.helpers.compare_exchange_weak(helpers, helpers + 1)) return true;
  }
  return false;
}

void HelperMain(void *index) {
  for (;;) {
    uint32_t seen = pool.opened.Read();
    if (JoinTask()) {
      Task &task = *pool.task;
      Worker worker = *task.owner;
      worker.index = reinterpret_cast<uintptr_t>(index);
      while (RunChunk(task, &worker)) continue;
      if (--pool.helpers == 0) pool.emptied.Advance();
    }
    pool.opened.Wait(seen);
  }
}

// A program that has just submitted still runs on one CPU. Finding none idle, Linux wakes a helper
// on this thread's CPU, and leaves it there for milliseconds after the program has gone to sleep.
void KeepHelpersOffThisCpu() {
  int cpu = sched_getcpu();
  if (cpu < 0 || std::exchange(pool.avoided_cpu, cpu) == cpu) return;
  cpu_set_t others;
  if (sched_getaffinity(0, sizeof others, &others) != 0 || CPU_COUNT(&others) < 2) return;
  CPU_CLR(cpu, &others);
  for (pthread_t thread : std::span(pool.threads, pool.size.load())) {
    pthread_setaffinity_np(thread, sizeof others, &others);
  }
}

bool OfferTask(Task &task) {
  Task *none = nullptr;
  if (!pool.task.compare_exchange_strong(none, &task)) return false;
  KeepHelpersOffThisCpu();
  pool.helpers = kOpen;
  pool.opened.Advance();
  return true;
}

void WithdrawTask() {
  pool.helpers &= ~kOpen;
  pool.emptied.WaitUntil([] { return pool.helpers == 0; });
  pool.task = nullptr;
}

void Parallel(Routine routine, void *args, uint32_t count, Worker *worker) {
  RunItems(routine, args, count, worker);
  // The caller would go on to read results that were never written.
  if (*worker->abort) AbandonRoutine();
}

}  // namespace

uint64_t Callback(uint64_t id, uint64_t a, uint64_t b, uint64_t c) {
  uint64_t slots[] = {id, a, b, c};
  if (CallWorkerCallback(slots)) return slots[0];
  *escape->worker->abort = kCallbackFailed;
  AbandonRoutine();
}

uint64_t CallContained(uint64_t *words) {
  bool returned = false;
  struct Call {
    uint64_t *words;
    bool *returned;
  } call{words, &returned};
  auto run = [](void *args, uint32_t, uint32_t, Worker *) {
    auto [w, returned] = *static_cast<Call *>(args);
    w[0] = reinterpret_cast<uint64_t (*)(...)>(w[0])(w[1], w[2], w[3], w[4], w[5], w[6]);
    *returned = true;
  };
  RunRange(run, &call, 0, 1, escape->worker);
  return returned;
}

bool GrowPool(uint32_t thread_count) {
  for (; pool.size < std::min(thread_count - 1, kMaxHelpers); pool.size++) {
    pthread_t &thread = pool.threads[pool.size];
    void *index = reinterpret_cast<void *>(uintptr_t{pool.size} + 1);
    if (!StartThread(&thread, "scoria-worker", kWorkerStack, HelperMain, index)) return false;
    pthread_detach(thread);
  }
  return true;
}

Worker MakeWorker(uint32_t thread_count, std::atomic<Abort> *abort, void *queue_data) {
  return {0, thread_count, abort, queue_data, Parallel, Callback, memcpy, memset, Now};
}

void RunItems(Routine routine, void *args, uint32_t count, Worker *worker) {
  if (count == 1) return RunRange(routine, args, 0, 1, worker);
  Task task{routine, args, count, worker};
  bool offered = false;
  do {
    if (!offered && worker->thread_count > 1 && count > 0) offered = OfferTask(task);
  } while (RunChunk(task, worker));
  if (offered) WithdrawTask();
}

}  // namespace scoria
