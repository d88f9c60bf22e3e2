// A command buffer's recorded commands. src/abi/command-stream.ts reads them.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Chunk Chunk;

// What a dispatchable handle points to.
typedef struct {
  void *loader_data;
  uint8_t *records;  // Each is a 32-bit id, a 32-bit size and one 8-byte slot an argument.
  size_t used;
  size_t capacity;
  uint32_t failed;
  Chunk *chunks;  // Pointed-to data, which never moves. The newest chunk is first.
  uint8_t *free_data;
  uint8_t *data_end;
} Stream;

#define STREAM_DEFERRED_ID 0xffffffffu

bool stream_grow(Stream *stream);
void stream_reset(Stream *stream, bool release);

// Gives the copy's address: 0 for no data, and after a failure, which the stream remembers.
uint64_t stream_copy(Stream *stream, uint64_t source, size_t bytes);

// Gives a new record, of which the first slot is taken, or null.
static inline uint64_t *stream_append(Stream *stream, uint32_t id, size_t slots) {
  size_t bytes = slots * 8;
  if (stream->capacity - stream->used < bytes && !stream_grow(stream)) return NULL;
  uint64_t *record = (uint64_t *)(stream->records + stream->used);
  stream->used += bytes;
  record[0] = id | (uint64_t)bytes << 32;
  return record;
}

#ifdef __cplusplus
}
#endif
