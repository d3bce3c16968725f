/* Turns C source into routines: from the cache, or by the system's compiler in the background. */
#ifndef ENGINE_NATIVE_H
#define ENGINE_NATIVE_H

#include <sys/types.h>

#include "base/text.h"
#include "compile/protocol.h"

#define KERNEL_SYMBOL "bellman_routines"

/* A zeroed one has not started. */
typedef struct Native {
  enum { NATIVE_IDLE, NATIVE_BUILDING, NATIVE_READY, NATIVE_FAILED } stage;
  Routine *const *routines; /* when ready */
  bm_error failure;         /* when failed */

  Text source, compiler, workshop, entry; /* the last three are paths; `entry` may be empty */
  pid_t builder;
  bool is_tuned; /* for this very processor */
  void *library;
} Native;

/* Takes over the source. */
void native_start(Native *native, Text *source);

/* Moves on if the compiler has finished. */
void native_poll(Native *native, bool waits);

/* Stops the compiler, if it still runs. */
void native_free(Native *native);

#endif
