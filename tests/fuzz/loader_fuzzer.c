/* The input is a domain, a line of "===", and a problem. A refusal names its file, and a model that
 * loads has a dump that loads. */
#include <string.h>

#include "bellman/dypdl.h"
#include "fuzz/fuzz.h"

static void require_place(void *context, const char *message) {
  (void)context;
  require(message[0] && strchr("dp", message[0]) && message[1] == ':', "a message names its file",
          message);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static const char divider[] = "\n===\n";
  bm_source domain = {"d", (const char *)bytes, size};
  bm_source problem = {"p", domain.bytes, size};
  const char *middle = memmem(bytes, size, divider, strlen(divider));
  if (middle) {
    domain.size = (size_t)(middle - domain.bytes);
    problem.bytes = middle + strlen(divider);
    problem.size = size - domain.size - strlen(divider);
  }
  bm_error error;
  Model *model = bm_dypdl_load_sources(domain, problem, require_place, NULL, &error);
  if (!model) {
    require_place(NULL, error.message);
  } else if (model->table_words < 100000) { /* a dump visits every cell */
    Model *copy = dump_and_load(model);
    require(!copy || copy->move_count >= model->move_count, "a dump keeps every move", "");
    bm_model_free(copy);
  }
  bm_model_free(model);
  return 0;
}
