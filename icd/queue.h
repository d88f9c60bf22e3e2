// A thread that runs submissions in order.
#pragma once
#include "jobs.h"

namespace scoria {

struct Queue;

// Gives null on failure. A timeout of 0 is none.
Queue *CreateQueue(void *queue_data, uint32_t thread_count, int64_t timeout_nanoseconds);
void Submit(Queue *queue, Submission *submission);
void DestroyQueue(Queue *queue);

// The built-in routines; src/abi/native.ts gives their arguments.
void WaitRoutine(void *args, uint32_t begin, uint32_t end, Worker *worker);
void SignalRoutine(void *args, uint32_t begin, uint32_t end, Worker *worker);
void TimestampRoutine(void *args, uint32_t begin, uint32_t end, Worker *worker);
void ListRoutine(void *args, uint32_t begin, uint32_t end, Worker *worker);
void CallbackRoutine(void *args, uint32_t begin, uint32_t end, Worker *worker);

}  // namespace scoria
