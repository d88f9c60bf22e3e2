// LeakSanitizer does not scan V8's pages, so it would report all that only they point to. It is
// told to ignore what a thread allocates while it works for the runtime. Calls nest.
#pragma once

// These exist only in a host that has the sanitizer.
extern "C" [[gnu::weak]] void __lsan_disable();
extern "C" [[gnu::weak]] void __lsan_enable();

namespace scoria {

inline void PauseLeakChecks() {
  if (__lsan_disable) __lsan_disable();
}

inline void ResumeLeakChecks() {
  if (__lsan_enable) __lsan_enable();
}

}  // namespace scoria
