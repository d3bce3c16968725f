/* What the tests of loading and dumping share. Each helper fails the test if it cannot do its job.
 */
#ifndef TESTS_DYPDL_LOADING_H
#define TESTS_DYPDL_LOADING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/text.h"
#include "bellman/internal/document.h"
#include "bellman/state.h"

bm_source source_of(const char *name, const char *text);

/* The files are called "d" and "p". `warnings` may be NULL; it gets a line for each. */
bm_model *try_load(const char *domain, const char *problem, Text *warnings, bm_error *error);
bm_model *must_load(const char *domain, const char *problem);

/* Dumps the model and loads the dump, which must give no warning. */
bm_model *reloaded(const bm_model *model);

void assert_contains(const char *text, const char *part);
void repeat(Text *text, const char *piece, size_t count);
Text read_case_file(const char *name);

/* Calls `check` on each line of a file of JSON objects, and gives their number. */
size_t for_each_case(const char *name, void (*check)(const bm_node *, void *), void *context);
const bm_node *field(const bm_node *map, const char *key);
const char *text_field(const bm_node *map, const char *key);

double as_real(bm_value number);

/* The value of the target by plain recursion, or NAN if it has none. The model must be acyclic. */
double exhaustive_cost(const bm_model *model);

#endif
