// TypeScript runs on the caller's thread but on a stack of the driver's, since the caller's may
// be tiny. Each side also keeps its own floating-point mode.
#pragma once
#include <cstddef>
#include <cstdint>

namespace scoria {

constexpr size_t kDriverStack = 8 << 20;

// Runs `run(data)` on the other side: the driver's from the host's, and the host's from the
// driver's. Gives false if there is no memory for a stack.
bool CrossOver(void (*run)(void *), void *data);

// How deep the driver stack that this thread now holds may be used, leaving room for native code.
uintptr_t DriverStackLimit();

template <typename Function>
bool CrossOver(Function function) {
  return CrossOver([](void *data) { (*static_cast<Function *>(data))(); }, &function);
}

}  // namespace scoria
