/* How much memory a search may take when the user has not said. */
#ifndef SEARCH_MEMORY_LIMIT_H
#define SEARCH_MEMORY_LIMIT_H

#include <stddef.h>

/* A safe share of what the machine, and each cgroup around this process, has left. `root` is put
 * before /proc and /sys: "" but in tests. */
size_t default_memory_limit(const char *root);

#endif
