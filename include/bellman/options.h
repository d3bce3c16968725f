/* The options of a search. One table describes them all, for bindings, config files and help. */
#ifndef BELLMAN_OPTIONS_H
#define BELLMAN_OPTIONS_H

#include "bellman/state.h"

typedef struct bm_options bm_options;

/* New types are appended. */
typedef enum bm_option_type {
  BM_OPTION_BOOL,
  BM_OPTION_COUNT,      /* a whole number, not negative */
  BM_OPTION_REAL,       /* not negative */
  BM_OPTION_BYTES,      /* a count, or text such as "512M" */
  BM_OPTION_COST,       /* an integer or a real */
  BM_OPTION_CHOICE,     /* one of `choices`, as text */
  BM_OPTION_TEXT,       /* any text */
  BM_OPTION_EXPRESSION, /* bm_options_set_expression; `guide` and `bound` may be functions too */
  BM_OPTION_FUNCTION,   /* has a setter of its own, or is an event of bm_search_run */
  BM_OPTION_PATH,       /* `start`: bm_options_set_start */
  BM_OPTION_COSTS       /* `g`: bm_options_set_custom_cost */
} bm_option_type;

/* The library owns these, and may append fields. */
typedef struct bm_option_info {
  const char *name;
  bm_option_type type;
  const char *default_text; /* NULL if the option is unset by default */
  const char *solvers;      /* those that read it, with ", " between; NULL for all */
  const char *help;
  const char *const *choices; /* of a BM_OPTION_CHOICE; ends with NULL */
} bm_option_info;

/* NULL past the last option, or for an unknown name. */
BM_API const bm_option_info *bm_option_at(size_t index);
BM_API const bm_option_info *bm_option_find(const char *name);

/* The option that `name` most likely stands for, or NULL if none is close. */
BM_API const char *bm_option_nearest(const char *name);

/* Our name for a solver given by either our name or didp-yaml's; NULL if there is none. */
BM_API const char *bm_solver_name(const char *name);

/* Options start at their defaults. A solver ignores those that it does not read. */
BM_API bm_options *bm_options_new(bm_error *error);
BM_API void bm_options_free(bm_options *options);

/* Each setter refuses an unknown name (suggesting the nearest), a wrong type and a value out of
 * range, and then leaves the option as it was. Text does for every type up to BM_OPTION_TEXT. */
BM_API bool bm_options_set(bm_options *options, const char *name, bm_value value, bm_error *error);
BM_API bool bm_options_set_text(bm_options *options, const char *name, const char *text,
                                bm_error *error);

/* Reads an option of a type up to BM_OPTION_COST. False if it is unknown or unset. */
BM_API bool bm_options_get(const bm_options *options, const char *name, bm_value *value);

/* For `guide`, `bound` and `h`: a number that depends on the state alone, built in the model that
 * will be searched. */
BM_API bool bm_options_set_expression(bm_options *options, const char *name,
                                      const bm_expr *expression, bm_error *error);

/* One entry of `g`: what the solver `beam` ranks by in place of the cost expression of the
 * transition with this index. It may use `cost` and the transition's parameters. */
BM_API bool bm_options_set_custom_cost(bm_options *options, size_t transition,
                                       const bm_expr *expression, bm_error *error);

/* A known solution to start from, which is copied. bm_search_new refuses an invalid one. */
BM_API bool bm_options_set_start(bm_options *options, const bm_move *moves, size_t count,
                                 bm_error *error);

/* Callbacks run on the thread that calls bm_search_run, and need `threads` to be 1. The states
 * that they get are valid only during the call. `g` is the cost of the path to the state. */
typedef enum bm_reply {
  BM_REPLY_CONTINUE,
  BM_REPLY_STOP, /* end the search with what it has */
  BM_REPLY_DROP, /* from `prune` only: forget this state */
  BM_REPLY_FAIL  /* the callback has filled the error, which bm_search_run passes on */
} bm_reply;

typedef bm_reply bm_state_callback(void *context, const uint64_t *state, bm_value g,
                                   bm_error *error);

/* Writes an estimate of the cost to go for each of `count` states, which lie back to back. */
typedef bm_reply bm_guide_callback(void *context, const uint64_t *states, const bm_value *gs,
                                   size_t count, double *estimates, bm_error *error);

/* Writes a dual bound, as BM_INTEGER or BM_REAL whatever the cost type. */
typedef bm_reply bm_bound_callback(void *context, const uint64_t *state, bm_value *bound,
                                   bm_error *error);

/* A NULL callback unsets. `guide` is called with one state at a time, `guide_batch` with many. */
BM_API void bm_options_set_on_expand(bm_options *options, bm_state_callback *call, void *context);
BM_API void bm_options_set_prune(bm_options *options, bm_state_callback *call, void *context);
BM_API void bm_options_set_guide(bm_options *options, bm_guide_callback *call, void *context);
BM_API void bm_options_set_guide_batch(bm_options *options, bm_guide_callback *call, void *context);
BM_API void bm_options_set_bound(bm_options *options, bm_bound_callback *call, void *context);

#endif
