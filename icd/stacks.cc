#include "stacks.h"

#include <immintrin.h>
#include <sys/mman.h>

#include <cstdint>
#include <mutex>
#include <utility>

#include "threads.h"

// Calls run(data) with the stack pointer at *other, and meanwhile keeps its own there.
extern "C" void scoria_switch_stack(void *data, void (*run)(void *), char **other);
asm(R"(
  .pushsection .text
  .type scoria_switch_stack, @function
scoria_switch_stack:
  .cfi_startproc
  push %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  mov %rsp, %rbp
  .cfi_def_cfa_register %rbp
  mov (%rdx), %rsp
  mov %rbp, (%rdx)
  call *%rsi
  leave
  .cfi_def_cfa %rsp, 8
  ret
  .cfi_endproc
  .size scoria_switch_stack, . - scoria_switch_stack
  .popsection
)");

namespace scoria {
namespace {

constexpr size_t kGuardSize = 64 << 10;
constexpr uint16_t kDefaultX87Control = 0x037f;

// The side on which this thread is not running.
struct Side {
  char *stack_pointer = nullptr;
  uint32_t mxcsr = kDefaultMxcsr;
  uint16_t x87_control = kDefaultX87Control;
};
thread_local Side other_side;
thread_local uintptr_t stack_limit;

// Sits at the top of a stack.
struct alignas(16) SpareStack {
  SpareStack *next;
};
std::mutex spare_mutex;
SpareStack *spare_stacks = nullptr;

SpareStack *TakeStack() {
  {
    std::lock_guard lock(spare_mutex);
    if (spare_stacks) return std::exchange(spare_stacks, spare_stacks->next);
  }
  void *pages = mmap(nullptr, kDriverStack, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (pages == MAP_FAILED) return nullptr;
  mprotect(pages, kGuardSize, PROT_NONE);
  return reinterpret_cast<SpareStack *>(static_cast<char *>(pages) + kDriverStack) - 1;
}

void ReturnStack(SpareStack *stack) {
  std::lock_guard lock(spare_mutex);
  stack->next = std::exchange(spare_stacks, stack);
}

void SwapFloatMode(Side &side) {
  uint32_t mxcsr = _mm_getcsr();
  uint16_t control;
  asm volatile("fnstcw %0" : "=m"(control));
  _mm_setcsr(std::exchange(side.mxcsr, mxcsr));
  if (control != side.x87_control) asm volatile("fldcw %0" : : "m"(side.x87_control));
  side.x87_control = control;
}

}  // namespace

uintptr_t DriverStackLimit() { return stack_limit; }

bool CrossOver(void (*run)(void *), void *data) {
  Side &side = other_side;
  char *resume_at = side.stack_pointer;
  SpareStack *stack = resume_at ? nullptr : TakeStack();
  if (!resume_at && !stack) return false;
  if (stack) {
    side.stack_pointer = reinterpret_cast<char *>(stack);
    stack_limit = reinterpret_cast<uintptr_t>(stack) - kDriverStack / 4 * 3;
  }
  SwapFloatMode(side);
  scoria_switch_stack(data, run, &side.stack_pointer);
  SwapFloatMode(side);
  side.stack_pointer = resume_at;
  if (stack) ReturnStack(stack);
  return true;
}

}  // namespace scoria
