// The embedded Node runtime, which one thread at a time may enter.
#pragma once
#include <cstdint>

namespace scoria {

// Runs the callback whose id and arguments are in the slots, and leaves its result in the first.
bool CallWorkerCallback(uint64_t *slots);

// From a binding: runs `run(data)` as the host's code, while other threads may run TypeScript.
void RunUnlocked(void (*run)(void *), void *data);

template <typename Function>
void RunUnlocked(Function function) {
  RunUnlocked([](void *data) { (*static_cast<Function *>(data))(); }, &function);
}

}  // namespace scoria
