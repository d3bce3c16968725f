#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_CHUNK = 1024, LARGEST_CHUNK = 256 * 1024 };

struct ArenaChunk {
  struct ArenaChunk *next;
  uint64_t data[];
};

void *arena_allocate(Arena *arena, size_t count, size_t item_size) {
  size_t size = 0;
  if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 2) return NULL;
  size = (size + 7) & ~(size_t)7;
  if (!arena->chunks || size > arena->room) {
    size_t usual = arena->size < LARGEST_CHUNK ? arena->size + SMALLEST_CHUNK : LARGEST_CHUNK;
    size_t room = size > usual ? size : usual;
    struct ArenaChunk *chunk = calloc(1, sizeof *chunk + room);
    if (!chunk) return NULL;
    chunk->next = arena->chunks;
    *arena = (Arena){chunk, room, arena->size + room};
  }
  arena->room -= size;
  return (char *)arena->chunks->data + arena->room;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size) {
  void *copy = arena_allocate(arena, count, item_size);
  if (copy && count) memcpy(copy, items, count * item_size);
  return copy;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
  char *copy = arena_allocate(arena, length + 1, 1);
  if (copy && length) memcpy(copy, text, length);
  return copy;
}

void arena_free(Arena *arena) {
  for (struct ArenaChunk *chunk = arena->chunks, *next = NULL; chunk; chunk = next) {
    next = chunk->next;
    free(chunk);
  }
  *arena = (Arena){0};
}
