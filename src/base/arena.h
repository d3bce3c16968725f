/* Many small allocations with one lifetime. A zeroed Arena is empty. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

typedef struct Arena {
  struct ArenaChunk *chunks;
  size_t room; /* bytes left in the first chunk */
  size_t size; /* bytes held in all chunks */
} Arena;

/* Each returns NULL only when out of memory. Blocks are zeroed and aligned to 8 bytes. */
void *arena_allocate(Arena *arena, size_t count, size_t item_size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t item_size);
char *arena_string(Arena *arena, const char *text, size_t length);

/* Leaves the arena empty and usable. */
void arena_free(Arena *arena);

#define ARENA_NEW(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))

#endif
