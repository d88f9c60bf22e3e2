#include "stream.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_CAPACITY 1024
// Generated code reads push constants where they lie, and may read this far past them.
#define SLACK 288

struct Chunk {
  Chunk *older;
  size_t capacity;
  uint8_t data[];
};

bool stream_grow(Stream *stream) {
  size_t capacity = stream->capacity ? stream->capacity * 2 : FIRST_CAPACITY;
  uint8_t *records = realloc(stream->records, capacity);
  if (!records) {
    stream->failed = true;
    return false;
  }
  stream->records = records;
  stream->capacity = capacity;
  return true;
}

static void use_chunk(Stream *stream, Chunk *chunk) {
  stream->chunks = chunk;
  stream->free_data = chunk ? chunk->data : NULL;
  stream->data_end = chunk ? chunk->data + chunk->capacity : NULL;
}

static bool add_chunk(Stream *stream, size_t bytes) {
  size_t capacity = bytes + (stream->chunks ? stream->chunks->capacity * 2 : FIRST_CAPACITY);
  Chunk *chunk = malloc(sizeof(Chunk) + capacity + SLACK);
  if (!chunk) {
    stream->failed = true;
    return false;
  }
  *chunk = (Chunk){stream->chunks, capacity};
  use_chunk(stream, chunk);
  return true;
}

uint64_t stream_copy(Stream *stream, uint64_t source, size_t bytes) {
  if (!source || !bytes) return 0;
  size_t padded = (bytes + 7) & ~(size_t)7;
  if ((size_t)(stream->data_end - stream->free_data) < padded && !add_chunk(stream, padded)) {
    return 0;
  }
  void *copy = memcpy(stream->free_data, (const void *)source, bytes);
  stream->free_data += padded;
  return (uint64_t)copy;
}

void stream_reset(Stream *stream, bool release) {
  // The newest chunk is the largest, so it is the one worth keeping.
  Chunk *kept = release ? NULL : stream->chunks;
  for (Chunk *chunk = kept ? kept->older : stream->chunks, *older; chunk; chunk = older) {
    older = chunk->older;
    free(chunk);
  }
  if (kept) kept->older = NULL;
  use_chunk(stream, kept);
  stream->used = 0;
  stream->failed = false;
  if (release) {
    free(stream->records);
    stream->records = NULL;
    stream->capacity = 0;
  }
}
