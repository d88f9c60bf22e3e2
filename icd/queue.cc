#include "queue.h"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <span>
#include <utility>

#include "pool.h"
#include "threads.h"

namespace scoria {

struct Queue {
  // TypeScript reads these three.
  std::atomic<uint64_t> completed{0};
  std::atomic<Abort> abort{kRunning};
  std::atomic<uint32_t> running_tag{0};

  uint64_t submission_count = 0;
  std::atomic<Submission *> pending{nullptr};  // The newest is first.
  std::atomic<bool> closing{false};
  Epoch submitted;
  Worker worker;
  pthread_t thread{};

  int64_t timeout = 0;
  std::atomic<int64_t> deadline{kNever};
  Epoch deadline_set;
  pthread_t watchdog{};
};

namespace {

constexpr size_t kWatchdogStack = 256 << 10;

struct WordArgs {
  std::atomic<uint64_t> *word;
  uint64_t value;
};

struct ListArgs {
  const Job *jobs;
  uint64_t count;
};

thread_local Queue *own_queue = nullptr;

void SetDeadline(Queue &queue, int64_t deadline) {
  queue.deadline = deadline;
  queue.deadline_set.Advance();
}

void RunJobs(const Job *jobs, uint64_t count, Worker *worker) {
  for (const Job *job = jobs; job < jobs + count; job++) {
    // A lost queue still signals, or those who wait for it would hang.
    if (*worker->abort && job->routine != SignalRoutine) continue;
    if (!*worker->abort) own_queue->running_tag.store(job->tag, std::memory_order_relaxed);
    RunItems(job->routine, job->args, job->count, worker);
  }
}

void Finish(Queue &queue, Submission *submission) {
  free(submission);
  queue.completed++;
  signals.Advance();
}

// Whether the job would neither block nor run generated code.
bool IsImmediate(const Job &job) {
  auto *args = static_cast<WordArgs *>(job.args);
  if (job.routine == WaitRoutine) return *args->word >= args->value;
  if (job.routine == ListRoutine) return static_cast<ListArgs *>(job.args)->count == 0;
  return job.routine == SignalRoutine;
}

// A submission that only passes signals on is not worth waking an idle queue's thread for.
bool FinishAtOnce(Queue &queue, Submission *submission) {
  std::span jobs(submission->jobs(), submission->count);
  if (!std::ranges::all_of(jobs, IsImmediate)) return false;
  for (const Job &job : jobs) {
    if (job.routine == SignalRoutine) SignalRoutine(job.args, 0, 1, nullptr);
  }
  Finish(queue, submission);
  return true;
}

void RunSubmission(Queue &queue, Submission *submission) {
  if (queue.timeout) SetDeadline(queue, Now() + queue.timeout);
  RunJobs(submission->jobs(), submission->count, &queue.worker);
  queue.deadline = kNever;
  Finish(queue, submission);
}

Submission *TakeOldestFirst(Queue &queue) {
  Submission *oldest = nullptr;
  for (Submission *taken = queue.pending.exchange(nullptr); taken;) {
    oldest = std::exchange(taken, std::exchange(taken->next, oldest));
  }
  return oldest;
}

void QueueMain(void *data) {
  Queue &queue = *(own_queue = static_cast<Queue *>(data));
  for (;;) {
    queue.submitted.WaitUntil([&] { return queue.pending || queue.closing; });
    Submission *next = TakeOldestFirst(queue);
    if (!next) return;
    while (next) RunSubmission(queue, std::exchange(next, next->next));
  }
}

void WatchdogMain(void *data) {
  Queue &queue = *static_cast<Queue *>(data);
  for (uint32_t seen = queue.deadline_set.Read(); !queue.closing;) {
    int64_t deadline = queue.deadline;
    if (Now() >= deadline) {
      queue.abort = kTimedOut;
      return signals.Advance();
    }
    queue.deadline_set.Wait(seen, deadline);
    seen = queue.deadline_set.Read();
  }
}

}  // namespace

Queue *CreateQueue(void *queue_data, uint32_t thread_count, int64_t timeout_nanoseconds) {
  Queue *queue = GrowPool(thread_count) ? new (std::nothrow) Queue : nullptr;
  if (!queue) return nullptr;
  queue->worker = MakeWorker(thread_count, &queue->abort, queue_data);
  if (!StartThread(&queue->thread, "scoria-queue", kWorkerStack, QueueMain, queue)) {
    delete queue;
    return nullptr;
  }
  if (timeout_nanoseconds &&
      !StartThread(&queue->watchdog, "scoria-timeout", kWatchdogStack, WatchdogMain, queue)) {
    DestroyQueue(queue);
    return nullptr;
  }
  queue->timeout = timeout_nanoseconds;
  return queue;
}

void Submit(Queue *queue, Submission *submission) {
  bool idle = queue->submission_count++ == queue->completed;
  if (idle && FinishAtOnce(*queue, submission)) return;
  submission->next = queue->pending;
  while (!queue->pending.compare_exchange_weak(submission->next, submission)) continue;
  queue->submitted.Advance();
}

void DestroyQueue(Queue *queue) {
  queue->abort = kAbandoned;
  queue->closing = true;
  for (Epoch *epoch : {&queue->submitted, &queue->deadline_set, &signals}) epoch->Advance();
  pthread_join(queue->thread, nullptr);
  if (queue->timeout) pthread_join(queue->watchdog, nullptr);
  delete queue;
}

void WaitRoutine(void *args, uint32_t, uint32_t, Worker *worker) {
  auto [word, value] = *static_cast<WordArgs *>(args);
  if (*word >= value) return;
  // Time spent waiting for others does not count towards the timeout.
  Queue &queue = *own_queue;
  int64_t time_left = queue.deadline.exchange(kNever) - Now();
  signals.WaitUntil([&, word = word, value = value] { return *word >= value || *worker->abort; });
  if (queue.timeout) SetDeadline(queue, Now() + time_left);
}

void SignalRoutine(void *args, uint32_t, uint32_t, Worker *) {
  auto [word, value] = *static_cast<WordArgs *>(args);
  *word = value;
  signals.Advance();
}

void TimestampRoutine(void *args, uint32_t, uint32_t, Worker *) {
  **static_cast<int64_t **>(args) = Now();
}

void ListRoutine(void *args, uint32_t, uint32_t, Worker *worker) {
  auto [jobs, count] = *static_cast<ListArgs *>(args);
  RunJobs(jobs, count, worker);
}

void CallbackRoutine(void *args, uint32_t, uint32_t, Worker *worker) {
  auto *words = static_cast<uint64_t *>(args);
  worker->callback(words[0], words[1], words[2], words[3]);
}

}  // namespace scoria
