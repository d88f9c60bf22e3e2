// The library that the loader opens. It needs only libc, so it can always say what is missing.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "start.h"

#define EXPORT __attribute__((visibility("default")))
#define ERROR_INCOMPATIBLE_DRIVER (-9)

static char folder[PATH_MAX];
static pthread_once_t once = PTHREAD_ONCE_INIT;
static LoaderEntries entries;

// Resolved at load time: the library's name may be relative, and the host may change folder.
__attribute__((constructor)) static void find_folder(void) {
  Dl_info self;
  if (dladdr(folder, &self) && realpath(self.dli_fname, folder)) *strrchr(folder, '/') = 0;
}

static void start_runtime(void) {
  // Copies of Scoria would share one libnode, which ends the process if it is started twice.
  if (dlopen("scoria-node.so", RTLD_LAZY | RTLD_NOLOAD)) {
    dprintf(STDERR_FILENO, "scoria: ignoring %s: another copy of Scoria is loaded\n", folder);
    return;
  }
  char path[PATH_MAX + 32];
  snprintf(path, sizeof path, "%s/libscoria_runtime.so", folder);
  // Deep binding keeps libnode from a host's own V8 or Node-API. Elsewhere it does harm: it
  // bypasses a replaced malloc, and AddressSanitizer refuses it.
  int host_has_node = dlsym(RTLD_DEFAULT, "_ZN2v87Isolate10GetCurrentEv") ||
                      dlsym(RTLD_DEFAULT, "napi_create_function");
  void *runtime = dlopen(path, RTLD_NOW | RTLD_LOCAL | (host_has_node ? RTLD_DEEPBIND : 0));
  StartFunction *start = runtime ? (StartFunction *)dlsym(runtime, "scoria_start") : NULL;
  const char *failure = start ? start(folder, &entries) : dlerror();
  if (failure) {
    dprintf(STDERR_FILENO, "scoria: cannot start: %s%s\n", failure, start ? "" : REBUILD_ADVICE);
  }
}

static int started(void) {
  pthread_once(&once, start_runtime);
  return entries.negotiate != NULL;
}

EXPORT int32_t vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  return started() ? entries.negotiate(version) : ERROR_INCOMPATIBLE_DRIVER;
}

EXPORT void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
  return started() ? entries.get_instance_proc_addr(instance, name) : NULL;
}

EXPORT void *vk_icdGetPhysicalDeviceProcAddr(void *instance, const char *name) {
  return started() ? entries.get_physical_device_proc_addr(instance, name) : NULL;
}
