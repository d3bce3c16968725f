#include "base/map.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/hash.h"

static MapEntry **slot_for(const Map *map, Word hash, const void *key, size_t key_size) {
  for (size_t i = hash;; i++) {
    MapEntry **slot = &map->slots[i & (map->capacity - 1)];
    const MapEntry *entry = *slot;
    if (!entry) return slot;
    if (entry->hash != hash || entry->key_size != key_size) continue;
    if (!key_size || memcmp(entry->key, key, key_size) == 0) return slot;
  }
}

static bool grow(Map *map) {
  Map larger = *map;
  larger.capacity = map->capacity ? 2 * map->capacity : 16;
  larger.slots = calloc(larger.capacity, sizeof(MapEntry *));
  if (!larger.slots) return false;
  for (size_t i = 0; i < map->capacity; i++) {
    MapEntry *entry = map->slots[i];
    if (entry) *slot_for(&larger, entry->hash, entry->key, entry->key_size) = entry;
  }
  free(map->slots);
  *map = larger;
  return true;
}

MapEntry *map_find(const Map *map, const void *key, size_t key_size) {
  return map->count ? *slot_for(map, hash_bytes(0, key, key_size), key, key_size) : NULL;
}

MapEntry *map_insert(Map *map, const void *key, size_t key_size) {
  if (2 * map->count >= map->capacity && !grow(map)) return NULL;
  Word hash = hash_bytes(0, key, key_size);
  MapEntry **slot = slot_for(map, hash, key, key_size);
  if (*slot) return *slot;
  MapEntry *entry = arena_allocate(&map->entries, 1, sizeof *entry + key_size);
  if (!entry) return NULL;
  entry->hash = hash;
  entry->key_size = key_size;
  if (key_size) memcpy(entry->key, key, key_size);
  map->count++;
  return *slot = entry;
}

void map_free(Map *map) {
  free(map->slots);
  arena_free(&map->entries);
  *map = (Map){0};
}
