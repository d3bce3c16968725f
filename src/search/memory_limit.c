#include "search/memory_limit.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATH_ROOM = 4096, LEAST_LIMIT = 16 << 20 };

/* Where one version of cgroups keeps its figures. */
typedef struct Hierarchy {
  const char *controller; /* as /proc/self/cgroup names it */
  const char *mount, *limit_file, *anonymous_key;
} Hierarchy;

static const Hierarchy hierarchies[] = {
    {"::", "/sys/fs/cgroup", "memory.max", "anon "},
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "},
};

/* Copies what follows `key` on the first line that starts with it, or that has it `anywhere`. */
static bool read_after(const char *folder, const char *name, const char *key, bool anywhere,
                       char rest[PATH_ROOM]) {
  char line[PATH_ROOM];
  if (snprintf(line, sizeof line, "%s/%s", folder, name) >= PATH_ROOM) return false;
  FILE *file = fopen(line, "re");
  if (!file) return false;
  const char *found = NULL;
  while (!found && fgets(line, sizeof line, file)) {
    found = strstr(line, key);
    if (found != line && !anywhere) found = NULL;
  }
  fclose(file);
  if (!found) return false;
  found += strlen(key);
  snprintf(rest, PATH_ROOM, "%.*s", (int)strcspn(found, "\n"), found);
  return true;
}

static uint64_t read_number(const char *folder, const char *name, const char *key,
                            uint64_t fallback) {
  char text[PATH_ROOM], *end = NULL;
  if (!read_after(folder, name, key, false, text)) return fallback;
  uint64_t number = strtoull(text, &end, 10);
  return end == text ? fallback : number;
}

static uint64_t machine_room(const char *root) {
  uint64_t kilobytes = read_number(root, "proc/meminfo", "MemAvailable:", 0);
  if (kilobytes) return kilobytes * 1024;
  long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
  return pages > 0 && page_size > 0 ? (uint64_t)pages * (uint64_t)page_size : UINT64_MAX;
}

/* Every group up to the mount point may set a limit. Cached files give way, so only anonymous
 * memory counts as taken. */
static uint64_t cgroup_room(const char *root, const Hierarchy *hierarchy, uint64_t room) {
  char group[PATH_ROOM], folder[PATH_ROOM];
  if (!read_after(root, "proc/self/cgroup", hierarchy->controller, true, group) ||
      snprintf(folder, sizeof folder, "%s%s%s", root, hierarchy->mount, group) >= PATH_ROOM) {
    return room;
  }
  const char *mount_end = folder + strlen(root) + strlen(hierarchy->mount);
  for (char *end = folder + strlen(folder); end && end >= mount_end; end = strrchr(folder, '/')) {
    *end = '\0';
    uint64_t limit = read_number(folder, hierarchy->limit_file, "", UINT64_MAX);
    if (limit > INT64_MAX / 2) continue;
    uint64_t taken = read_number(folder, "memory.stat", hierarchy->anonymous_key, 0);
    uint64_t left = taken < limit ? limit - taken : 0;
    if (left < room) room = left;
  }
  return room;
}

size_t default_memory_limit(const char *root) {
  uint64_t room = machine_room(root);
  for (size_t i = 0; i < sizeof hierarchies / sizeof *hierarchies; i++) {
    room = cgroup_room(root, &hierarchies[i], room);
  }
  uint64_t share = room / 5 * 4;
  return share < LEAST_LIMIT ? LEAST_LIMIT : (size_t)share;
}
