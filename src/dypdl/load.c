/* From a domain and a problem to a model. */
#include <string.h>

#include "dypdl/loader.h"

#define SHARED_KEYS                                                                                \
  "domain", "problem", "transitions", "constraints", "base_cases", "dual_bounds",                  \
      "transition_dominance"

static const char *const domain_keys[] = {SHARED_KEYS, "objects",      "state_variables",
                                          "tables",    "dictionaries", "state_functions",
                                          "reduce",    "cost_type",    NULL};

static const char *const problem_keys[] = {
    SHARED_KEYS,         "object_numbers", "target", "table_values",
    "dictionary_values", "base_states",    NULL};

static bool has_key(const Document *document, const char *key) {
  return document->root.kind == BM_NODE_MAP && node_find(&document->root, key);
}

/* `mark` is the key that only this kind of file has. */
static bool check_file(Loader *loader, const Document *file, const char *what,
                       const char *const *keys, const char *mark) {
  loader->file = file;
  const Node *root = &file->root;
  if (root->kind == BM_NODE_NULL) return REJECT(loader, root, "%s is empty", what);
  if (has_key(file, mark)) return expect_map(loader, root, what, keys);
  const char *likeness = NULL;
  if (has_key(file, "solver")) likeness = "a config file";
  if (has_key(file, "target")) likeness = "a problem file";
  if (has_key(file, "state_variables")) likeness = "a domain file";
  if (!likeness) return expect_map(loader, root, what, keys) && required(loader, root, mark);
  bool swapped = has_key(loader->domain, "target") && has_key(loader->problem, "state_variables");
  return REJECT(
      loader, root, "%s is due here, but this is %s: it has no '%s'; %s", what, likeness, mark,
      swapped ? "the domain and the problem are swapped" : "the order is domain, then problem");
}

static bool load_objective(Loader *loader, bm_type assumed) {
  static const char *const reductions[] = {"min", "max", "sum", "product", NULL};
  static const bm_op operators[] = {BM_OP_MIN, BM_OP_MAX, BM_OP_ADD, BM_OP_MULTIPLY};
  static const char *const types[] = {"integer", "continuous", NULL};
  loader->file = loader->domain;
  const Node *reduce = optional(&loader->domain->root, "reduce");
  const Node *type = optional(&loader->domain->root, "cost_type");
  int reduction = 0;
  int continuous = assumed == BM_REAL;
  return (!reduce || load_choice(loader, reduce, reductions, &reduction)) &&
         (!type || load_choice(loader, type, types, &continuous)) &&
         bm_model_set_reduce(loader->model, operators[reduction], loader->error) &&
         bm_model_set_cost_type(loader->model, continuous ? BM_REAL : BM_INTEGER, loader->error);
}

static bool load_from_both(Loader *loader, const char *key, bool (*load)(Loader *, const Node *)) {
  loader->file = loader->domain;
  if (!load_each(loader, key, load)) return false;
  loader->file = loader->problem;
  return load_each(loader, key, load);
}

static bool check_complete(Loader *loader) {
  loader->file = loader->domain;
  const Node *root = &loader->domain->root;
  if (!loader->model->base_cases.count) {
    return REJECT(loader, root, "the model needs a base case, and neither file has 'base_cases'");
  }
  return loader->has_unforced_transition ||
         REJECT(loader, root, "the model needs an entry in 'transitions' that is not forced");
}

static const char *model_name(const Document *domain) {
  const Node *name = has_key(domain, "domain") ? optional(&domain->root, "domain") : NULL;
  return name ? bm_node_text(name) : NULL;
}

/* Leaves the loader with a model or an error, and with its warnings. */
static void load_model(Loader *loader, bm_type assumed_cost_type) {
  loader->model = bm_model_new(model_name(loader->domain), loader->error);
  bool loaded =
      loader->model &&
      check_file(loader, loader->domain, "the domain file", domain_keys, "state_variables") &&
      check_file(loader, loader->problem, "the problem file", problem_keys, "target") &&
      load_objective(loader, assumed_cost_type) && load_objects(loader) && load_variables(loader) &&
      load_tables(loader) && load_functions(loader) &&
      load_from_both(loader, "transitions", load_transition) &&
      load_from_both(loader, "transition_dominance", load_dominance) &&
      load_from_both(loader, "constraints", load_constraint) &&
      load_from_both(loader, "dual_bounds", load_dual_bound) &&
      load_from_both(loader, "base_cases", load_base_case) &&
      load_each(loader, "base_states", load_base_state) && check_complete(loader) &&
      (!loader->warnings.failed || out_of_memory(loader->error));
  VECTOR_FREE(&loader->set);
  VECTOR_FREE(&loader->conditions);
  VECTOR_FREE(&loader->effects);
  map_free(&loader->transition_signatures);
  if (loaded) return;
  bm_model_free(loader->model);
  loader->model = NULL;
}

static Model *load_documents(const Document *domain, const Document *problem, bm_dypdl_warn *warn,
                             void *context, bm_error *error) {
  bm_error errors[2] = {0};
  Loader integer = {.domain = domain, .problem = problem, .error = &errors[0]};
  Loader real = {.domain = domain, .problem = problem, .error = &errors[1]};
  load_model(&integer, BM_INTEGER);
  /* Early files leave `cost_type` out even where costs are continuous. */
  if (integer.failed_in_cost && !optional(&domain->root, "cost_type")) load_model(&real, BM_REAL);
  bool real_decides = errors[1].kind == BM_ERROR_MEMORY ||
                      (real.costs_read && real.costs_read >= integer.costs_read);
  const Loader *furthest = real_decides ? &real : &integer;
  const char *warnings = text_string(&furthest->warnings);
  for (size_t i = 0; warn && i < furthest->warnings.bytes.count; i += strlen(warnings + i) + 1) {
    warn(context, warnings + i);
  }
  text_free(&integer.warnings);
  text_free(&real.warnings);
  if (!furthest->model) *error = *furthest->error;
  return furthest->model;
}

bm_model *bm_dypdl_load(const char *domain_path, const char *problem_path, bm_dypdl_warn *warn,
                        void *context, bm_error *error) {
  Document domain = {0};
  Document problem = {0};
  bool read = document_read_file(&domain, domain_path, false, error) &&
              document_read_file(&problem, problem_path, true, error);
  Model *model = read ? load_documents(&domain, &problem, warn, context, error) : NULL;
  document_clear(&domain);
  document_clear(&problem);
  return model;
}

bm_model *bm_dypdl_load_sources(bm_source domain_source, bm_source problem_source,
                                bm_dypdl_warn *warn, void *context, bm_error *error) {
  Document domain = {0};
  Document problem = {0};
  bool read = document_read_source(&domain, domain_source, false, error) &&
              document_read_source(&problem, problem_source, true, error);
  Model *model = read ? load_documents(&domain, &problem, warn, context, error) : NULL;
  document_clear(&domain);
  document_clear(&problem);
  return model;
}
