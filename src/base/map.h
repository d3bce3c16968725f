/* A hash map from byte strings, which it copies, to a number or a pointer. A zeroed Map is empty.
 */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include "base/arena.h"
#include "base/word.h"

typedef struct MapEntry {
  union {
    Word number;
    const void *pointer;
  };
  Word hash;
  size_t key_size;
  Word key[];
} MapEntry;

typedef struct Map {
  MapEntry **slots; /* `capacity` of them; unused ones are NULL */
  size_t count, capacity;
  Arena entries;
} Map;

/* NULL if the key is absent. An entry never moves. */
MapEntry *map_find(const Map *map, const void *key, size_t key_size);

/* Finds the key's entry, or adds one with a zero value. NULL when out of memory. */
MapEntry *map_insert(Map *map, const void *key, size_t key_size);

/* Leaves the map empty and usable. */
void map_free(Map *map);

#endif
