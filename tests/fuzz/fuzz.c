#include "fuzz/fuzz.h"

#include <stdio.h>
#include <string.h>

#include "bellman/dypdl.h"

void require(bool holds, const char *promise, const char *detail) {
  if (holds) return;
  fprintf(stderr, "broken: %s\n%s\n", promise, detail);
  abort();
}

static void refuse_warning(void *context, const char *message) {
  (void)context;
  require(false, "a dump loads without a warning", message);
}

Model *dump_and_load(const Model *model) {
  char *domain = NULL;
  char *problem = NULL;
  bm_error error;
  if (!bm_dypdl_dump(model, &domain, &problem, &error)) {
    require(strstr(error.message, "YAML cannot say"), "a refusal names its cause", error.message);
    return NULL;
  }
  Model *copy = bm_dypdl_load_sources((bm_source){"domain", domain, strlen(domain)},
                                      (bm_source){"problem", problem, strlen(problem)},
                                      refuse_warning, NULL, &error);
  if (!copy) fprintf(stderr, "%s\n%s\n", domain, problem);
  require(copy, "a dump loads", error.message);
  free(domain);
  free(problem);
  return copy;
}
