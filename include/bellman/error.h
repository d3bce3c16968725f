/* How the library reports failure. A call that can fail takes a bm_error last, returns false or
 * NULL on failure, and only then fills the error. The library never prints or exits. */
#ifndef BELLMAN_ERROR_H
#define BELLMAN_ERROR_H

#define BM_API __attribute__((visibility("default")))

typedef enum bm_error_kind {
  BM_ERROR_INPUT = 1,  /* a bad model, file, option or argument */
  BM_ERROR_EVALUATION, /* an expression failed in some state */
  BM_ERROR_MEMORY,     /* an allocation failed, or would have passed the memory limit */
  BM_ERROR_SYSTEM,     /* the operating system refused something */
  BM_ERROR_CALLBACK    /* one of the caller's own functions reported failure */
} bm_error_kind;

typedef struct bm_error {
  bm_error_kind kind;
  char message[2048];
} bm_error;

/* Where something was written. `file` is NULL, and a number is 0, when unknown. */
typedef struct bm_place {
  const char *file;
  int line, column;
} bm_place;

#endif
