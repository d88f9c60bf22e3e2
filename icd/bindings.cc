#include "bindings.h"

#include <cpuid.h>
#include <dlfcn.h>
#include <napi.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <tuple>

#include "entry.h"
#include "pool.h"
#include "queue.h"
#include "runtime.h"
#include "stream.h"
#include "threads.h"

namespace scoria {
namespace {

constexpr size_t kHugePage = 2 << 20;
// V8 ends the process when its heap cannot grow, so large allocations leave it this much room.
constexpr size_t kHeadroom = 96 << 20;
constexpr size_t kLargeAllocation = 64 << 10;

template <typename T>
T FromJs(Napi::Value value) {
  if constexpr (std::is_base_of_v<Napi::Value, T>) {
    return value.As<T>();
  } else if constexpr (std::is_same_v<T, std::string>) {
    return value.As<Napi::String>();
  } else if constexpr (std::is_same_v<T, bool>) {
    return value.As<Napi::Boolean>();
  } else if constexpr (std::is_floating_point_v<T>) {
    return value.As<Napi::Number>();
  } else {
    return (T)value.As<Napi::Number>().Int64Value();
  }
}

template <typename T>
Napi::Value ToJs(Napi::Env env, T value) {
  return Napi::Number::New(env, (int64_t)value);
}

// Converts the arguments by the function's own signature. Pointers travel as numbers.
template <typename Result, typename... Parameters, size_t... index>
Napi::Value Apply(Result (*function)(Parameters...), const Napi::CallbackInfo &info,
                  std::index_sequence<index...>) {
  std::tuple<Parameters...> values{FromJs<Parameters>(info[index])...};
  if (info.Env().IsExceptionPending()) return {};
  if constexpr (std::is_void_v<Result>) {
    std::apply(function, values);
    return {};
  } else {
    return ToJs(info.Env(), std::apply(function, values));
  }
}

template <typename Result, typename... Parameters>
constexpr auto IndicesOf(Result (*)(Parameters...)) {
  return std::index_sequence_for<Parameters...>{};
}

template <auto function>
Napi::Value Bound(const Napi::CallbackInfo &info) {
  return Apply(function, info, IndicesOf(function));
}

void *MapAnonymous(size_t bytes, int protection) {
  void *pages = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return pages == MAP_FAILED ? nullptr : pages;
}

bool HasAddressSpace(size_t bytes) {
  rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY) return true;
  void *probe = MapAnonymous(bytes, PROT_NONE);
  return probe && munmap(probe, bytes) == 0;
}

bool LeavesHeadroom(size_t bytes) {
  return bytes < kLargeAllocation || HasAddressSpace(bytes + kHeadroom);
}

// Some allocators align blocks below 16 bytes to 8 only.
void *Malloc(size_t bytes) {
  return LeavesHeadroom(bytes) ? calloc(1, std::max<size_t>(bytes, 16)) : nullptr;
}

void *Map(size_t bytes) {
  void *pages = LeavesHeadroom(bytes) ? MapAnonymous(bytes, PROT_READ | PROT_WRITE) : nullptr;
  if (pages && bytes >= kHugePage) madvise(pages, bytes, MADV_HUGEPAGE);
  return pages;
}

void *InstallCode(Napi::Uint8Array code) {
  size_t bytes = code.ByteLength();
  void *pages = MapAnonymous(bytes, PROT_READ | PROT_WRITE);
  if (!pages) return nullptr;
  memcpy(pages, code.Data(), bytes);
  if (mprotect(pages, bytes, PROT_READ | PROT_EXEC) == 0) return pages;
  munmap(pages, bytes);
  return nullptr;
}

Queue *NewQueue(void *queue_data, uint32_t thread_count, double timeout_seconds) {
  return CreateQueue(queue_data, thread_count, timeout_seconds * 1e9);
}

void EndQueue(Queue *queue) {
  RunUnlocked([&] { DestroyQueue(queue); });
}

uint32_t ReadEpoch() { return signals.Read(); }

void Wake() { signals.Advance(); }

void Sleep(uint32_t seen, double deadline) {
  RunUnlocked([&] { signals.Wait(seen, deadline < 9e18 ? int64_t(deadline) : kNever); });
}

// A callee ignores the arguments that it does not declare.
template <typename... Words>
uint64_t CallWithWords(uint64_t function, Words... words) {
  return reinterpret_cast<uint64_t (*)(Words...)>(function)(words...);
}

Napi::Value Call(const Napi::CallbackInfo &info) {
  std::array<uint64_t, 17> words{};
  for (size_t i = 0; i < info.Length() && i < words.size(); i++) {
    bool lossless;
    words[i] = info[i].IsBigInt() ? info[i].As<Napi::BigInt>().Uint64Value(&lossless)
                                  : FromJs<uint64_t>(info[i]);
  }
  if (info.Env().IsExceptionPending()) return {};
  if (!words[0]) NAPI_THROW(Napi::Error::New(info.Env(), "a function pointer is null"), {});
  uint64_t result;
  RunUnlocked(
      [&] { result = std::apply([](auto... all) { return CallWithWords(all...); }, words); });
  return Napi::BigInt::New(info.Env(), result);
}

// The dynamic linker has a lock of its own, which a thread that calls Vulkan may hold.
void *Open(std::string name) {
  void *library;
  RunUnlocked([&] { library = dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL); });
  return library;
}

void *Symbol(void *library, std::string name) {
  void *symbol;
  RunUnlocked([&] { symbol = dlsym(library, name.c_str()); });
  return symbol;
}

uint64_t HostCallback(uint64_t id, uint64_t a, uint64_t b, uint64_t c) {
  uint64_t slots[] = {id, a, b, c};
  return CallWorkerCallback(slots) ? slots[0] : 0;
}

void *EntryPoint(uint32_t id) { return scoria_entry_points[id]; }

void MarkStream(Stream *stream, uint32_t deferred) {
  if (uint64_t *record = stream_append(stream, STREAM_DEFERRED_ID, 2)) record[1] = deferred;
}

Napi::Value CpuFeatures(const Napi::CallbackInfo &info) {
  Napi::Object features = Napi::Object::New(info.Env());
  features["avx2"] = bool(__builtin_cpu_supports("avx2"));
  features["fma"] = bool(__builtin_cpu_supports("fma"));
  features["bmi2"] = bool(__builtin_cpu_supports("bmi2"));
  features["avx512"] = bool(__builtin_cpu_supports("avx512f"));
  unsigned eax, ebx, ecx, edx;
  features["f16c"] = __get_cpuid(1, &eax, &ebx, &ecx, &edx) && (ecx & bit_F16C);
  return features;
}

}  // namespace

napi_value RegisterBindings(napi_env raw_env, napi_value raw_exports) {
  Napi::Env env(raw_env);
  Napi::Object exports(env, raw_exports);
  const std::pair<const char *, Napi::Function::Callback> functions[] = {
      {"malloc", Bound<Malloc>},
      {"free", Bound<free>},
      {"memset", Bound<memset>},
      {"memmove", Bound<memmove>},
      {"hasAddressSpace", Bound<HasAddressSpace>},
      {"mmap", Bound<Map>},
      {"munmap", Bound<munmap>},
      {"installCode", Bound<InstallCode>},
      {"createQueue", Bound<NewQueue>},
      {"submit", Bound<Submit>},
      {"destroyQueue", Bound<EndQueue>},
      {"epoch", Bound<ReadEpoch>},
      {"sleep", Bound<Sleep>},
      {"wake", Bound<Wake>},
      {"now", Bound<Now>},
      {"call", Call},
      {"dlopen", Bound<Open>},
      {"dlsym", Bound<Symbol>},
      {"entryPoint", Bound<EntryPoint>},
      {"resetStream", Bound<stream_reset>},
      {"markStream", Bound<MarkStream>},
      {"affinityCount", Bound<AffinityCount>},
      {"cpuFeatures", CpuFeatures},
  };
  for (auto [name, function] : functions) exports[name] = Napi::Function::New(env, function, name);

  Napi::Object routines = Napi::Object::New(env);
  routines["wait"] = ToJs(env, WaitRoutine);
  routines["signal"] = ToJs(env, SignalRoutine);
  routines["timestamp"] = ToJs(env, TimestampRoutine);
  routines["list"] = ToJs(env, ListRoutine);
  routines["callback"] = ToJs(env, CallbackRoutine);
  exports["callbackFunction"] = ToJs(env, HostCallback);
  exports["routines"] = routines;
  exports["workerCallback"] = ToJs(env, Callback);
  exports["callContained"] = ToJs(env, CallContained);
  return exports;
}

}  // namespace scoria
