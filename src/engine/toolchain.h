/* The system's C compiler. */
#ifndef ENGINE_TOOLCHAIN_H
#define ENGINE_TOOLCHAIN_H

#include <sys/types.h>

#include "base/text.h"

/* BELLMAN_CC, or else the first of cc, gcc and clang on the PATH. */
bool toolchain_find(Text *path, bm_error *error);

/* A number that changes with the compiler, its options and the processor. */
unsigned long long toolchain_identity(const char *path);

/* Starts building kernel.so from kernel.c in the folder, as a process group of its own. Its
 * messages go to the file `log` there. */
bool toolchain_start(const char *path, const char *folder, bool is_tuned, pid_t *process,
                     bm_error *error);

#endif
