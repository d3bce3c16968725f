/* Reading text as people save it, and saving results without risk to what was there. */
#ifndef BELLMAN_INTERNAL_FILE_H
#define BELLMAN_INTERNAL_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "bellman/error.h"

/* A file's text as UTF-8 with LF line ends, to free(). UTF-16 and UTF-32 are converted, a
 * byte-order mark is dropped, and each byte of a legacy code page becomes U+FFFD. */
char *bm_file_read_text(const char *path, bm_error *error);

/* Writes beside `path` and renames, so that the file is always whole: the old one or the new. An
 * existing file keeps its permissions, a symbolic link is followed, and a device or a pipe is
 * written directly. */
bool bm_file_replace(const char *path, const void *bytes, size_t size, bm_error *error);

#endif
