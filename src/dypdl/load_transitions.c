/* Transitions, which stay lifted, and the dominance rules between them. */
#include <string.h>

#include "base/nearest.h"
#include "dypdl/loader.h"
#include "dypdl/scalar.h"

static bool load_effect(Loader *loader, const Node *key, const Node *value, const Scope *scope,
                        Effect *effect) {
  const char *name = load_name(loader, key);
  if (!name) return false;
  effect->variable = bm_model_find_variable(loader->model, name);
  if (!effect->variable) {
    (void)REJECT(loader, key, "unknown state variable %s", node_excerpt(key).text);
    error_suggest(loader->error, bm_model_nearest_name(loader->model, 1U << BM_VARIABLES, name));
    return false;
  }
  return load_expression(loader, value, effect->variable->type, scope, &effect->value);
}

static bool load_effects(Loader *loader, const Node *map, const Scope *scope,
                         bm_transition_spec *spec) {
  if (!map) return true;
  if (!expect_map(loader, map, "an effect", NULL)) return false;
  if (!VECTOR_RESERVE(&loader->effects, map->count)) return out_of_memory(loader->error);
  Effect *effects = loader->effects.items;
  for (size_t i = 0; i < map->count; i++) {
    if (!load_effect(loader, node_key(map, i), node_value(map, i), scope, &effects[i]))
      return false;
  }
  spec->effects = effects;
  spec->effect_count = map->count;
  return true;
}

/* Two transitions may share a name and parameters where preconditions on the parameters alone can
 * keep their groundings apart. */
static bool check_distinct(Loader *loader, const Node *node, const bm_transition_spec *spec) {
  if (loader->file != loader->domain) return true;
  for (size_t i = 0; i < spec->preconditions.count; i++) {
    if (!spec->preconditions.items[i].expr->reads) return true;
  }
  Text signature = {0};
  text_write(&signature, spec->name, strlen(spec->name) + 1);
  for (size_t i = 0; i < spec->parameters.count; i++) {
    const char *name = spec->parameters.items[i].parameter->head.name;
    text_write(&signature, name, strlen(name) + 1);
  }
  MapEntry *entry = signature.failed ? NULL
                                     : map_insert(&loader->transition_signatures,
                                                  signature.bytes.items, signature.bytes.count);
  text_free(&signature);
  if (!entry) return out_of_memory(loader->error);
  return !entry->number++ || REJECT(loader, node, "two transitions are named %s",
                                    excerpt(spec->name, strlen(spec->name)).text);
}

bool load_transition(Loader *loader, const Node *node) {
  static const char *const keys[] = {"name", "parameters", "preconditions", "effect",
                                     "cost", "forced",     "direction",     NULL};
  static const char *const directions[] = {"forward", "backward", NULL};
  if (!expect_map(loader, node, "a transition", keys)) return false;
  bm_transition_spec spec = {.place = place_of(loader, node)};
  Parameters parameters = {0};
  const Node *cost = optional(node, "cost");
  const Node *forced = optional(node, "forced");
  const Node *direction = optional(node, "direction");
  bm_value is_forced = {.type = BM_BOOL};
  int backward = 0;
  if (!(spec.name = load_name(loader, required(loader, node, "name"))) ||
      !load_parameters(loader, node, "parameters", true, &parameters) ||
      !load_conditions(loader, optional_list(loader, node, "preconditions"), parameters.scope,
                       &spec.preconditions) ||
      !load_effects(loader, optional(node, "effect"), parameters.scope, &spec) ||
      (cost && !load_cost(loader, cost, parameters.scope, true, &spec.cost)) ||
      (forced && !load_value(loader, forced, BM_BOOL, 0, &is_forced)) ||
      (direction && !load_choice(loader, direction, directions, &backward))) {
    return false;
  }
  spec.parameters = parameters_bindings(&parameters);
  spec.forced = is_forced.boolean;
  if (!spec.forced) loader->has_unforced_transition = true;
  if (backward) return true;
  return check_distinct(loader, node, &spec) &&
         placed(loader, node, bm_model_add_transition(loader->model, &spec, loader->error));
}

/* Tells whether `rest` is " from:0 to:3" for this transition's parameters, and gives the values. */
static bool read_grounding(const char *rest, Bindings parameters, Word *values) {
  for (size_t i = 0; i < parameters.count; i++) {
    const char *name = parameters.items[i].parameter->head.name;
    size_t length = strlen(name);
    if (*rest != ' ' || strncmp(rest + 1, name, length) != 0 || rest[length + 1] != ':')
      return false;
    rest += length + 2;
    length = strcspn(rest, " ");
    if (!read_digits(rest, length, &values[i])) return false;
    rest += length;
  }
  return !*rest;
}

/* The index of the transition of which `full_name` is a grounding, or SIZE_MAX. */
static size_t find_grounding(const Model *model, const char *full_name, Word *values) {
  const char *space = full_name + strlen(full_name);
  for (size_t count = 1; count <= PARAMETER_LIMIT; count++) {
    space = memrchr(full_name, ' ', (size_t)(space - full_name));
    if (!space) break;
    const MapEntry *entry =
        map_find(&model->transition_names, full_name, (size_t)(space - full_name));
    for (size_t i = entry ? entry->number : SIZE_MAX; i != SIZE_MAX;) {
      const Transition *transition = &model->transitions.items[i];
      if (read_grounding(space, transition->parameters, values)) return i;
      i = bm_model_find_transition(model, transition->name, i + 1);
    }
  }
  return SIZE_MAX;
}

static size_t find_by_arity(const Model *model, const char *name, size_t count) {
  size_t i = bm_model_find_transition(model, name, 0);
  while (i != SIZE_MAX && model->transitions.items[i].parameters.count != count) {
    i = bm_model_find_transition(model, name, i + 1);
  }
  return i;
}

static bool reject_side(Loader *loader, const Node *name, size_t count) {
  const Model *model = loader->model;
  size_t i = bm_model_find_transition(model, name->text, 0);
  if (i != SIZE_MAX) {
    return REJECT(loader, name, "the transition %s has %zu parameters, but %zu are given here",
                  node_excerpt(name).text, model->transitions.items[i].parameters.count, count);
  }
  (void)REJECT(loader, name, "unknown transition %s", node_excerpt(name).text);
  error_suggest(loader->error, bm_model_nearest_name(model, 1U << BM_TRANSITIONS, name->text));
  return false;
}

static bool load_side(Loader *loader, const Node *node, Parameters *parameters, DominanceSide *side,
                      const Expr **arguments) {
  static const char *const keys[] = {"name", "parameters", NULL};
  if (!node || !expect_map(loader, node, "one side of a dominance rule", keys)) return false;
  const Node *name = required(loader, node, "name");
  size_t first = parameters->count;
  if (!load_name(loader, name) || !load_parameters(loader, node, "parameters", false, parameters)) {
    return false;
  }
  size_t count = parameters->count - first;
  sort_bindings(parameters->bindings + first, count);
  for (size_t i = 0; i < count; i++) arguments[i] = parameters->bindings[first + i].parameter;
  *side = (DominanceSide){find_by_arity(loader->model, name->text, count), arguments};
  Word values[PARAMETER_LIMIT] = {0};
  if (side->transition == SIZE_MAX && !count) {
    side->transition = find_grounding(loader->model, name->text, values);
  }
  if (side->transition == SIZE_MAX) return reject_side(loader, name, count);
  const Transition *transition = &loader->model->transitions.items[side->transition];
  for (size_t i = count; i < transition->parameters.count; i++) {
    arguments[i] = expr_scalar(&loader->model->pool, BM_ELEMENT, values[i], loader->error);
    if (!arguments[i]) return false;
  }
  return !transition->forced ||
         REJECT(loader, name, "%s is forced, so dominance cannot name it", node_excerpt(name).text);
}

bool load_dominance(Loader *loader, const Node *node) {
  static const char *const keys[] = {"dominating", "dominated", "conditions", NULL};
  Dominance rule = {.place = place_of(loader, node)};
  Parameters parameters = {0};
  const Expr *arguments[2][PARAMETER_LIMIT];
  if (!expect_map(loader, node, "a dominance rule", keys) ||
      !load_side(loader, required(loader, node, "dominating"), &parameters, &rule.dominating,
                 arguments[0]) ||
      !load_side(loader, required(loader, node, "dominated"), &parameters, &rule.dominated,
                 arguments[1]) ||
      !load_conditions(loader, optional_list(loader, node, "conditions"), parameters.scope,
                       &rule.conditions)) {
    return false;
  }
  rule.parameters = parameters_bindings(&parameters);
  return placed(loader, node, bm_model_add_dominance(loader->model, &rule, loader->error));
}
