/* Models as YAML-DyPDL: a domain and a problem, with expressions in prefix form. */
#ifndef BELLMAN_DYPDL_H
#define BELLMAN_DYPDL_H

#include "bellman/expression.h"

/* The bytes of a file, in UTF-8, UTF-16 or UTF-32. Messages call it `name`. */
typedef struct bm_source {
  const char *name;
  const char *bytes;
  size_t size;
} bm_source;

/* Hears of what a load ignores, such as an unknown key. The message starts with its place, and
 * lasts for the call only. */
typedef void bm_dypdl_warn(void *context, const char *message);

/* Both give an ordinary model, to extend, solve and free. `warn` may be NULL. */
BM_API bm_model *bm_dypdl_load(const char *domain_path, const char *problem_path,
                               bm_dypdl_warn *warn, void *context, bm_error *error);
BM_API bm_model *bm_dypdl_load_sources(bm_source domain_source, bm_source problem_source,
                                       bm_dypdl_warn *warn, void *context, bm_error *error);

/* Reads a prefix expression as `type`, among the model's names and the given parameters (which may
 * be NULL when there are none). */
BM_API const bm_expr *bm_dypdl_parse(bm_model *model, const char *text, bm_type type,
                                     const bm_expr *const *parameters, size_t parameter_count,
                                     bm_error *error);

/* The same, as the first of these that fits: condition, set, integer, real, element. */
BM_API const bm_expr *bm_dypdl_parse_any(bm_model *model, const char *text,
                                         const bm_expr *const *parameters, size_t parameter_count,
                                         bm_error *error);

/* Writes the model as two texts, for the caller to free(). Fails, naming it, on anything that YAML
 * cannot say. */
BM_API bool bm_dypdl_dump(const bm_model *model, char **domain, char **problem, bm_error *error);

/* The same, to two files, each replaced whole. A failure leaves both as they were. */
BM_API bool bm_dypdl_save(const bm_model *model, const char *domain_path, const char *problem_path,
                          bm_error *error);

#endif
