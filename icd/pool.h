// The process-wide threads that share a job's items with a queue's own thread.
#pragma once
#include "jobs.h"

namespace scoria {

constexpr size_t kWorkerStack = 32 << 20;

// Starts threads until there are `thread_count - 1`. Call it under the runtime's lock.
bool GrowPool(uint32_t thread_count);

// The Worker of a queue's own thread.
Worker MakeWorker(uint32_t thread_count, std::atomic<Abort> *abort, void *queue_data);

// Runs items [0, count), and returns when all are done or the queue is aborted.
void RunItems(Routine routine, void *args, uint32_t count, Worker *worker);

// What Worker::callback points to.
uint64_t Callback(uint64_t id, uint64_t a, uint64_t b, uint64_t c);

// For an interpreted routine, which must not be abandoned through V8's frames: calls words[0] with
// the next six words and leaves the result in words[0]. Gives 0 if the routine must stop instead.
uint64_t CallContained(uint64_t *words);

}  // namespace scoria
