/* State functions. One may use another that is declared later, so they are added depth first along
 * the names in their bodies. */
#include <string.h>

#include "dypdl/forms.h"
#include "dypdl/loader.h"

typedef struct Pending {
  const Node *node;
  const char *name;
  enum { WAITING, OPEN, ADDED } stage;
  Forms forms;
  size_t next_form;
  struct Pending *caller;
  const struct Pending *loop; /* an open function that the body names */
} Pending;

static bool declare(Loader *loader, Pending *function, Map *names) {
  static const char *const keys[] = {"name", "type", "parameters", "expression", NULL};
  if (!expect_map(loader, function->node, "a state function", keys)) return false;
  const char *name = function->name = load_new_name(loader, function->node);
  if (!name) return false;
  MapEntry *entry = map_insert(names, name, strlen(name));
  if (!entry) return out_of_memory(loader->error);
  if (entry->pointer) {
    return REJECT(loader, function->node, "two state functions are named %s",
                  excerpt(name, strlen(name)).text);
  }
  entry->pointer = function;
  return true;
}

static bool add_function(Loader *loader, const Pending *function) {
  const Node *node = function->node;
  Parameters parameters = {0};
  bm_type type = BM_INTEGER;
  Clause body;
  if (!load_type(loader, required(loader, node, "type"), &type) ||
      !load_parameters(loader, node, "parameters", false, &parameters)) {
    return false;
  }
  if (!load_expression(loader, required(loader, node, "expression"), type, parameters.scope,
                       &body)) {
    if (!function->loop || loader->error->kind == BM_ERROR_MEMORY) return false;
    return REJECT(loader, node,
                  "the state function '%.80s' depends on itself through its use of '%.80s'",
                  function->name, function->loop->name);
  }
  sort_bindings(parameters.bindings, parameters.count);
  bm_function_spec spec = {function->name, body.place, parameters_bindings(&parameters), body.expr,
                           .type = type};
  return placed(loader, node, bm_model_add_function(loader->model, &spec, loader->error));
}

/* A body that cannot be split names nothing; adding the function reports why. */
static bool open_function(Loader *loader, Pending *function, Pending *caller) {
  const Node *body = optional(function->node, "expression");
  size_t fault = 0;
  if (body && node_is_scalar(body) &&
      !forms_read(&function->forms, body->text, &fault, loader->error)) {
    if (loader->error->kind == BM_ERROR_MEMORY) return false;
    forms_free(&function->forms);
  }
  function->stage = OPEN;
  function->caller = caller;
  return true;
}

/* The next function that the body names, bare or as a grounding, and that is yet to be opened. */
static Pending *next_callee(Pending *function, const Map *names) {
  for (; function->next_form < function->forms.list.count; function->next_form++) {
    const char *word = function->forms.list.items[function->next_form].word;
    size_t length = strlen(word);
    for (size_t i = 0; length && i <= PARAMETER_LIMIT; i++) {
      const MapEntry *entry = map_find(names, word, length);
      Pending *callee = entry ? (Pending *)entry->pointer : NULL;
      if (callee && callee->stage == WAITING) return callee;
      if (callee && callee->stage == OPEN) function->loop = callee;
      if (callee) break;
      length = prefix_drop_argument(word, length);
    }
  }
  return NULL;
}

static bool add_with_callees(Loader *loader, Pending *function, const Map *names) {
  if (function->stage == ADDED) return true;
  if (!open_function(loader, function, NULL)) return false;
  while (function) {
    Pending *callee = next_callee(function, names);
    if (callee) {
      if (!open_function(loader, callee, function)) return false;
      function = callee;
      continue;
    }
    forms_free(&function->forms);
    if (!add_function(loader, function)) return false;
    function->stage = ADDED;
    function = function->caller;
  }
  return true;
}

bool load_functions(Loader *loader) {
  loader->file = loader->domain;
  const Node *list = optional_list(loader, &loader->domain->root, "state_functions");
  if (!list) return false;
  Pending *functions = calloc(list->count + 1, sizeof *functions);
  if (!functions) return out_of_memory(loader->error);
  Map names = {0};
  bool loaded = true;
  for (size_t i = 0; loaded && i < list->count; i++) {
    functions[i].node = &list->items[i];
    loaded = declare(loader, &functions[i], &names);
  }
  for (size_t i = 0; loaded && i < list->count; i++) {
    loaded = add_with_callees(loader, &functions[i], &names);
  }
  for (size_t i = 0; i < list->count; i++) forms_free(&functions[i].forms);
  map_free(&names);
  free(functions);
  return loaded;
}
