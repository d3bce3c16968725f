#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/text.h"

enum { NAME_ATTEMPTS = 1000, TEXT_SIZE_LIMIT = 1 << 28 };

char *bm_file_read_text(const char *path, bm_error *error) {
  Text text = {0};
  if (file_read(path, TEXT_SIZE_LIMIT, &text, error) && text_decode(&text, path, error)) {
    return text_release(&text, error);
  }
  text_free(&text);
  return NULL;
}

/* Each of these gives 0 or an errno. */

static int write_and_close(int file, const char *bytes, size_t size) {
  int failure = 0;
  while (size && !failure) {
    ssize_t written = write(file, bytes, size);
    if (written >= 0) {
      bytes += written;
      size -= (size_t)written;
    } else if (errno != EINTR) {
      failure = errno;
    }
  }
  return close(file) != 0 && !failure ? errno : failure;
}

/* Not mkstemp, whose files ignore the umask. */
static int create_beside(const char *path, Text *name, int *file) {
  for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
    text_free(name);
    text_format(name, "%s.%ld-%d.tmp", path, (long)getpid(), attempt);
    if (name->failed) return ENOMEM;
    *file = open(text_string(name), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (*file >= 0) return 0;
    if (errno != EEXIST) return errno;
  }
  return EEXIST;
}

static int write_by_rename(const char *path, const struct stat *old, const void *bytes,
                           size_t size) {
  Text name = {0};
  int file = -1;
  int failure = create_beside(path, &name, &file);
  if (file >= 0) {
    if (old) fchmod(file, old->st_mode & 0777);
    failure = write_and_close(file, bytes, size);
    if (!failure && rename(text_string(&name), path) != 0) failure = errno;
    if (failure) unlink(text_string(&name));
  }
  text_free(&name);
  return failure;
}

static int write_anywhere(const char *path, const void *bytes, size_t size);

/* The path may be a link to a file that is yet to be, and renaming would replace the link. */
static int write_new(const char *path, const void *bytes, size_t size) {
  char target[PATH_MAX];
  ssize_t length = readlink(path, target, sizeof target);
  if (length < 0) return write_by_rename(path, NULL, bytes, size);
  const char *slash = *target == '/' ? NULL : strrchr(path, '/');
  Text next = {0};
  text_write(&next, path, slash ? (size_t)(slash - path) + 1 : 0);
  text_write(&next, target, (size_t)length);
  int failure = next.failed ? ENOMEM : write_anywhere(text_string(&next), bytes, size);
  text_free(&next);
  return failure;
}

static int write_anywhere(const char *path, const void *bytes, size_t size) {
  struct stat old;
  if (stat(path, &old) != 0) return errno == ENOENT ? write_new(path, bytes, size) : errno;
  if (!S_ISREG(old.st_mode)) {
    int file = open(path, O_WRONLY | O_CLOEXEC);
    return file < 0 ? errno : write_and_close(file, bytes, size);
  }
  if (access(path, W_OK) != 0) return errno;
  char *resolved = realpath(path, NULL);
  int failure = resolved ? write_by_rename(resolved, &old, bytes, size) : errno;
  free(resolved);
  return failure;
}

bool bm_file_replace(const char *path, const void *bytes, size_t size, bm_error *error) {
  int failure = write_anywhere(path, bytes, size);
  if (failure) return FAIL(error, BM_ERROR_SYSTEM, "cannot write %s: %s", path, strerror(failure));
  return true;
}
