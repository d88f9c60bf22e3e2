// The way from the generated C entry points into TypeScript.
#pragma once
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// By command id. The loader's three functions come first, in the order of LoaderEntries.
extern void *const scoria_entry_points[];

// Runs a command whose arguments are in 8-byte slots. Gives `fallback` if TypeScript cannot run.
int64_t scoria_call(int32_t id, uint64_t *slots, int64_t fallback);

#ifdef __cplusplus
}
#endif
