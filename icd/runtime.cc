#include "runtime.h"

#include <node.h>
#include <node_api.h>
#include <sys/mman.h>
#include <unistd.h>
#include <uv.h>
#if NODE_MAJOR_VERSION >= 20
#include <cppgc/platform.h>
#include <v8-cppgc.h>
#endif

#include <cstring>

#include "bindings.h"
#include "bundle.h"
#include "entry.h"
#include "heap-pages.h"
#include "leak-checks.h"
#include "stacks.h"
#include "start.h"
#include "threads.h"

#define EXPORT extern "C" __attribute__((visibility("default")))

// LeakSanitizer misreads some thread-local blocks of libraries opened late, and crashes at exit.
// A TLS descriptor for any one of a library's variables has glibc place them all statically.
extern __thread int libnode_variable asm("_ZN2v88internal12trap_handler21g_thread_in_wasm_codeE");
extern __thread int libstdcxx_variable asm("_ZSt11__once_call");
[[gnu::used]] static int KeepTlsDescriptors() { return libnode_variable + libstdcxx_variable; }

namespace scoria {
namespace {

constexpr int32_t kWorkerCallbackId = -1;
constexpr uintptr_t kLowestAddress = 4096;
constexpr size_t kAddressSpaceEnd = size_t{1} << 47;
// V8 ends the process when it cannot reserve its address space, so that is tried beforehand.
constexpr size_t kAddressSpaceToStart = 384 << 20;

// Node's start-up scripts obey NODE_* variables, so they get an empty environment.
constexpr char kHideEnvironment[] = "globalThis.hostEnvironment = process.env; process.env = {};";
constexpr char kMainScript[] = R"(
  process.env = globalThis.hostEnvironment;
  globalThis.scoriaNative = process._linkedBinding('scoria');
  // Compiling a built-in module takes milliseconds, and most runs use few of them.
  const requireLazily = (name) =>
    new Proxy({}, { get: (_, key) => require(name.replace('node:', ''))[key] });
  return (bundle, addressSpace, folder) => {
    Object.assign(scoriaNative, { addressSpace, folder });
    return bundle(requireLazily).enter;
  };
)";

// Nothing here has a destructor: the host may call Vulkan at any point of its exit.
node::MultiIsolatePlatform *platform;
v8::Isolate *isolate;
v8::Eternal<v8::Context> main_context;
v8::Eternal<v8::Function> enter;
uv_loop_t loop;
bool forked = false;

v8::Local<v8::String> Text(const char *text) {
  return v8::String::NewFromUtf8(isolate, text).ToLocalChecked();
}

struct PauseLeakChecksTask : v8::Task {
  void Run() override { PauseLeakChecks(); }
};

bool StartV8() {
  void *probe = mmap(nullptr, kAddressSpaceToStart, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (probe == MAP_FAILED) return false;
  munmap(probe, kAddressSpaceToStart);
  if (uv_loop_init(&loop) != 0) return false;

  namespace Flags = node::ProcessInitializationFlags;
  auto flags = Flags::kLegacyInitializeNodeWithArgsBehavior | Flags::kEnableStdioInheritance |
               Flags::kDisableNodeOptionsEnv | Flags::kNoICU;
  std::string stack_size = "--stack-size=" + std::to_string(kDriverStack / 1024 * 3 / 4);
  std::vector<std::string> arguments = {
    "scoria",
    stack_size,
    "--no-flush-bytecode",
    // V8 ends the process at this limit, so it is set beyond any machine's memory.
    "--max-old-space-size=4194304",
    // By default V8 lets gigabytes of garbage gather before its first full collection.
    "--initial-old-space-size=24",
    "--heap-growing-percent=50",
    // A young generation that grows pays a page fault for each new page.
    "--min-semi-space-size=4",
    "--max-semi-space-size=4",
    // The helper would be V8's one thread, which is busy optimizing.
    "--no-parallel-scavenge",
    // Most of the driver's functions run a few times for each pipeline or submit. By default V8
    // gives them no inline caches and no machine code until their eighth run.
    "--interrupt-budget-factor-for-feedback-allocation=1",
    // Less inlining gets the compiler's many functions optimized sooner, for less CPU time.
    "--max-inlined-bytecode-size=100",
    "--max-inlined-bytecode-size-cumulative=200",
#if NODE_MAJOR_VERSION < 20
    // Saves system calls around each function that V8 compiles. Later versions never make them.
    "--no-write-protect-code-memory",
#endif
  };
  node::InitializeOncePerProcess(arguments, static_cast<Flags::Flags>(flags));
  platform = node::MultiIsolatePlatform::Create(1, nullptr, NewHeapPages()).release();
  platform->CallOnWorkerThread(std::make_unique<PauseLeakChecksTask>());
  v8::V8::InitializePlatform(platform);
#if NODE_MAJOR_VERSION >= 20
  cppgc::InitializeProcess(platform->GetPageAllocator());
#endif
  v8::V8::Initialize();
  isolate = node::NewIsolate(node::ArrayBufferAllocator::Create().release(), &loop, platform);
  return isolate != nullptr;
}

v8::MaybeLocal<v8::Value> StartNode(v8::Local<v8::Context> context) {
  namespace Flags = node::EnvironmentFlags;
  auto flags = Flags::kNoRegisterESMLoader | Flags::kNoNativeAddons | Flags::kNoGlobalSearchPaths |
               Flags::kNoCreateInspector | Flags::kNoBrowserGlobals;
  node::IsolateData *data = node::CreateIsolateData(isolate, &loop, platform);
#if NODE_MAJOR_VERSION >= 20
  // The C++ heap's collector scans a thread's own stack, which TypeScript does not run on.
  if (isolate->GetCppHeap()) isolate->DetachCppHeap();
#endif
  node::Environment *environment =
      node::CreateEnvironment(data, context, {"scoria"}, {}, static_cast<Flags::Flags>(flags));
  if (!environment) return {};
  node::AddLinkedBinding(environment, "scoria", RegisterBindings);
  v8::Script::Compile(context, Text(kHideEnvironment)).ToLocalChecked()->Run(context).IsEmpty();
  return node::LoadEnvironment(environment, kMainScript);
}

v8::Local<v8::Value> AddressSpace() {
  return v8::SharedArrayBuffer::New(
      isolate, v8::SharedArrayBuffer::NewBackingStore(reinterpret_cast<void *>(kLowestAddress),
                                                      kAddressSpaceEnd - kLowestAddress,
                                                      v8::BackingStore::EmptyDeleter, nullptr));
}

// Gives the cause of a failure, or nothing.
std::string LoadDriver(const std::string &folder) {
  Bundle source(isolate, folder);
  v8::Local<v8::Context> context = node::NewContext(isolate);
  v8::Context::Scope context_scope(context);
  v8::Local<v8::Value> load, bundle, entry;
  if (!StartNode(context).ToLocal(&load)) return "Node did not start" REBUILD_ADVICE;
  v8::TryCatch caught(isolate);
  v8::Local<v8::Script> script;
  if (source.Compile(context).ToLocal(&script) && script->Run(context).ToLocal(&bundle) &&
      bundle->IsFunction()) {
    v8::Local<v8::Value> arguments[] = {bundle, AddressSpace(), Text(folder.c_str())};
    if (load.As<v8::Function>()->Call(context, load, 3, arguments).ToLocal(&entry)) {
      main_context.Set(isolate, context);
      enter.Set(isolate, entry.As<v8::Function>());
      return "";
    }
  }
  std::string cause = "it is missing or empty";
  if (caught.HasCaught()) cause = *v8::String::Utf8Value(isolate, caught.Exception());
  return "cannot load " + folder + "/driver.js: " + cause + REBUILD_ADVICE;
}

std::string SaveBytecode(const std::string &folder) {
  v8::Local<v8::Context> context = v8::Context::New(isolate);
  v8::Context::Scope context_scope(context);
  return WriteCodeCache(context, folder) ? "" : "cannot compile and save the bundle in " + folder;
}

struct Start {
  std::string (*run)(const std::string &folder);
  std::string folder;
  std::string failure = "too little memory or too few threads. Raise `ulimit -v` or `ulimit -u`.";
};

void StartMain(void *data) {
  Start &start = *static_cast<Start *>(data);
  if (!StartV8()) return;
  v8::Locker locker(isolate);
  v8::Isolate::Scope isolate_scope(isolate);
  v8::HandleScope handles(isolate);
  start.failure = start.run(start.folder);
}

// V8's threads inherit their name and signal mask from the thread that starts them.
const char *StartOnOwnThread(Start start) {
  pthread_t thread;
  if (StartThread(&thread, "scoria-v8", kDriverStack, StartMain, &start)) {
    pthread_join(thread, nullptr);
  }
  return start.failure.empty() ? nullptr : strdup(start.failure.c_str());
}

void ReportFork() {
  static std::atomic_flag reported = ATOMIC_FLAG_INIT;
  if (reported.test_and_set()) return;
  dprintf(STDERR_FILENO, "scoria: Vulkan cannot be used after fork without exec\n");
}

}  // namespace

bool CallWorkerCallback(uint64_t *slots) { return scoria_call(kWorkerCallbackId, slots, -1) == 0; }

void RunUnlocked(void (*run)(void *), void *data) {
  isolate->Exit();
  {
    v8::Unlocker unlocker(isolate);
    ResumeLeakChecks();
    CrossOver(run, data);
    PauseLeakChecks();
  }
  isolate->Enter();
}

extern "C" int64_t scoria_call(int32_t id, uint64_t *slots, int64_t fallback) {
  int64_t result = fallback;
  // The child of a fork has no threads, and perhaps a lock that nobody will release.
  if (forked) {
    ReportFork();
    return result;
  }
  PauseLeakChecks();
  CrossOver([&] {
    v8::Locker locker(isolate);
    v8::Isolate::Scope isolate_scope(isolate);
    // V8 remembers a limit for each thread, but a thread gets whichever stack is spare.
    isolate->SetStackLimit(DriverStackLimit());
    v8::HandleScope handles(isolate);
    v8::TryCatch caught(isolate);
    v8::Local<v8::Value> arguments[] = {
        v8::Integer::New(isolate, id),
        v8::Number::New(isolate, reinterpret_cast<uintptr_t>(slots))};
    v8::Local<v8::Value> value;
    auto call =
        enter.Get(isolate)->Call(main_context.Get(isolate), v8::Undefined(isolate), 2, arguments);
    if (call.ToLocal(&value) && value->IsNumber()) result = value.As<v8::Number>()->Value();
    if (caught.HasCaught()) {
      dprintf(STDERR_FILENO, "scoria: %s\n", *v8::String::Utf8Value(isolate, caught.Exception()));
    }
  });
  ResumeLeakChecks();
  return result;
}

EXPORT const char *scoria_start(const char *folder, LoaderEntries *entries) {
  if (const char *failure = StartOnOwnThread({LoadDriver, folder})) return failure;
  pthread_atfork(nullptr, nullptr, [] { forked = true; });
  memcpy(entries, scoria_entry_points, sizeof *entries);
  return nullptr;
}

// The build calls this: only the V8 that will read a code cache, with its flags, can write it.
EXPORT const char *scoria_write_code_cache(const char *folder) {
  return StartOnOwnThread({SaveBytecode, folder});
}

}  // namespace scoria
