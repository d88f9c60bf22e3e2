// What passes between the shim and the runtime.
#pragma once
#include <stdint.h>

#define REBUILD_ADVICE ". Run `npm run build` in Scoria's folder."

typedef struct {
  int32_t (*negotiate)(uint32_t *version);
  void *(*get_instance_proc_addr)(void *instance, const char *name);
  void *(*get_physical_device_proc_addr)(void *instance, const char *name);
} LoaderEntries;

// Starts the runtime from the files in `folder`. Gives null, or the cause of the failure.
typedef const char *StartFunction(const char *folder, LoaderEntries *entries);
