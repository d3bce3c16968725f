/* Built kernels, kept in a folder that only the user can write. An entry is a library and its
 * source, whose text decides whether it is the one wanted. */
#ifndef ENGINE_KERNEL_CACHE_H
#define ENGINE_KERNEL_CACHE_H

#include "base/text.h"

/* Makes the folder if need be. False if there is no safe one. */
bool kernel_cache_folder(Text *folder);

/* The entry's path, less the endings ".c" and ".so". */
void kernel_cache_entry(const char *folder, const Text *source, Text *entry);

bool kernel_cache_has(const char *entry, const Text *source);

/* Moves the two files in, then removes the entries least lately used, beyond a limit. */
void kernel_cache_store(const char *entry, const char *source_path, const char *library_path);

/* A folder for one build, with files but no folders in it. */
#define WORKSHOP_PREFIX "bellman-build-"
void workshop_remove(const char *path);

#endif
