/* The portable engine: an interpreter that jumps from each instruction straight to the next one's
 * code. */
#include "engine/inside.h"
#include "engine/runtime.h"

#define W(x) frame[at->x].w
#define I(x) frame[at->x].i
#define R(x) frame[at->x].r
#define S(x) (call->frame + at->x)
#define K at->k
#define N at->n
#define GO                                                                                         \
  do {                                                                                             \
    at = code + at->target;                                                                        \
    goto *labels[at->op];                                                                          \
  } while (0)

#define AS_ADDRESS(name, ...) &&run_##name,
#define AS_CODE(name, ...)                                                                         \
  run_##name : { __VA_ARGS__; }                                                                    \
  at++;                                                                                            \
  goto *labels[at->op];

/* Labels as values are an extension of both supported compilers. */
#pragma GCC diagnostic ignored "-Wpedantic"
#pragma GCC diagnostic ignored "-Wsign-conversion"

/* NOLINTBEGIN: the analysers cannot know that a program is well formed. */
Status portable_run(const Program *program, size_t routine, Call *call) {
  static const void *const labels[] = {INSTRUCTIONS(AS_ADDRESS)};
  const Instruction *code = program->code.items;
  const Instruction *at = code + program->entries.items[routine];
  Cell *frame = (Cell *)call->frame;
  const Word *state = call->state, *data = call->data;
  Word *node = NULL;
  goto *labels[at->op];
  INSTRUCTIONS(AS_CODE)
}
/* NOLINTEND */
