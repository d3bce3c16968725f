#include "engine/kernel_cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/hash.h"

enum { BYTE_LIMIT = 64 << 20, ABANDONED_SECONDS = 24 * 3600, NAME_SIZE = 40 };

bool kernel_cache_folder(Text *folder) {
  const char *base = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  if (base && *base == '/') {
    text_format(folder, "%s", base);
  } else if (home && *home == '/') {
    text_format(folder, "%s/.cache", home);
  } else {
    return false;
  }
  mkdir(text_string(folder), S_IRWXU);
  text_format(folder, "/bellman");
  if (folder->failed) return false;
  mkdir(text_string(folder), S_IRWXU);
  /* Whoever can write here can run code as the user. */
  struct stat status;
  return lstat(text_string(folder), &status) == 0 && S_ISDIR(status.st_mode) &&
         status.st_uid == geteuid() && !(status.st_mode & (S_IWGRP | S_IWOTH));
}

void kernel_cache_entry(const char *folder, const Text *source, Text *entry) {
  const char *bytes = text_string(source);
  text_format(entry, "%s/%016" PRIx64 "%016" PRIx64, folder,
              hash_bytes(1, bytes, source->bytes.count), hash_bytes(2, bytes, source->bytes.count));
}

bool kernel_cache_has(const char *entry, const Text *source) {
  Text path = {0}, stored = {0};
  bm_error ignored;
  text_format(&path, "%s.c", entry);
  bool has = !path.failed &&
             file_read(text_string(&path), source->bytes.count, &stored, &ignored) &&
             stored.bytes.count == source->bytes.count &&
             memcmp(text_string(&stored), text_string(source), source->bytes.count) == 0;
  if (has) utimensat(AT_FDCWD, text_string(&path), NULL, 0);
  text_free(&path);
  text_free(&stored);
  return has;
}

void workshop_remove(const char *path) {
  DIR *folder = opendir(path);
  for (const struct dirent *file = NULL; folder && (file = readdir(folder));) {
    unlinkat(dirfd(folder), file->d_name, 0);
  }
  if (folder) closedir(folder);
  rmdir(path);
}

typedef struct Entry {
  char name[NAME_SIZE]; /* of its source */
  time_t last_use;
  size_t size;
} Entry;
typedef VECTOR(Entry) Entries;

static int newest_first(const void *left, const void *right) {
  time_t a = ((const Entry *)left)->last_use, b = ((const Entry *)right)->last_use;
  return (a < b) - (a > b);
}

static bool is_source_name(const char *name) {
  size_t digits = strspn(name, "0123456789abcdef");
  return digits == 32 && strcmp(name + digits, ".c") == 0;
}

static void library_name(const char *source_name, char *name) {
  snprintf(name, NAME_SIZE, "%.32s.so", source_name);
}

/* Also clears away what killed processes left. */
static void list_entries(const char *path, DIR *folder, Entries *entries) {
  for (const struct dirent *file = NULL; (file = readdir(folder));) {
    struct stat status;
    if (fstatat(dirfd(folder), file->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0) continue;
    if (is_source_name(file->d_name)) {
      Entry entry = {.last_use = status.st_mtime, .size = (size_t)status.st_size};
      library_name(file->d_name, entry.name);
      if (fstatat(dirfd(folder), entry.name, &status, 0) == 0) entry.size += (size_t)status.st_size;
      memcpy(entry.name, file->d_name, strlen(file->d_name) + 1);
      (void)VECTOR_PUSH(entries, entry);
    } else if (S_ISDIR(status.st_mode) && time(NULL) - status.st_mtime > ABANDONED_SECONDS &&
               strncmp(file->d_name, WORKSHOP_PREFIX, strlen(WORKSHOP_PREFIX)) == 0) {
      Text workshop = {0};
      text_format(&workshop, "%s/%s", path, file->d_name);
      if (!workshop.failed) workshop_remove(text_string(&workshop));
      text_free(&workshop);
    }
  }
}

static void trim(const char *path) {
  DIR *folder = opendir(path);
  if (!folder) return;
  Entries entries = {0};
  list_entries(path, folder, &entries);
  if (entries.count) qsort(entries.items, entries.count, sizeof(Entry), newest_first);
  size_t size = 0;
  for (size_t i = 0; i < entries.count; i++) {
    size += entries.items[i].size;
    if (size <= BYTE_LIMIT) continue;
    char library[NAME_SIZE];
    library_name(entries.items[i].name, library);
    unlinkat(dirfd(folder), library, 0);
    unlinkat(dirfd(folder), entries.items[i].name, 0);
  }
  VECTOR_FREE(&entries);
  closedir(folder);
}

static bool move_in(const char *from, const char *entry, const char *ending) {
  Text to = {0};
  text_format(&to, "%s%s", entry, ending);
  /* After a power cut, a library must not be there with half its bytes. */
  int file = open(from, O_RDONLY | O_CLOEXEC);
  bool moved = file >= 0 && fsync(file) == 0 && !to.failed && rename(from, text_string(&to)) == 0;
  if (file >= 0) close(file);
  text_free(&to);
  return moved;
}

void kernel_cache_store(const char *entry, const char *source_path, const char *library_path) {
  if (!move_in(source_path, entry, ".c") || !move_in(library_path, entry, ".so")) return;
  Text folder = {0};
  text_write(&folder, entry, (size_t)(strrchr(entry, '/') - entry));
  if (!folder.failed) trim(text_string(&folder));
  text_free(&folder);
}
