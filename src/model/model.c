/* A model's life, its settings and its names. */
#include "base/error.h"
#include "base/nearest.h"
#include "model/change.h"

Model *bm_model_new(const char *name, bm_error *error) {
  Model *model = calloc(1, sizeof *model);
  if (!model) {
    out_of_memory(error);
    return NULL;
  }
  atomic_init(&model->references, 1);
  model->name = name ? name : "model";
  model->cost_type = BM_INTEGER;
  model->reduce = BM_OP_MIN;
  /* Even a state of no words has an address. */
  bool ok = VECTOR_RESERVE(&model->target, 1) || out_of_memory(error);
  if (ok && model_keep_name(model, &model->name, error)) return model;
  bm_model_free(model);
  return NULL;
}

static void destroy(Model *model) {
  for (size_t i = 0; i < model->tables.count; i++) table_free(model->tables.items[i]);
  VECTOR_FREE(&model->target);
  VECTOR_FREE(&model->variables);
  VECTOR_FREE(&model->transitions);
  VECTOR_FREE(&model->constraints);
  VECTOR_FREE(&model->base_cases);
  VECTOR_FREE(&model->dual_bounds);
  VECTOR_FREE(&model->dominances);
  VECTOR_FREE(&model->requirements.effects);
  VECTOR_FREE(&model->requirements.finals);
  VECTOR_FREE(&model->objects);
  VECTOR_FREE(&model->tables);
  VECTOR_FREE(&model->functions);
  map_free(&model->object_names);
  map_free(&model->variable_names);
  map_free(&model->table_names);
  map_free(&model->function_names);
  map_free(&model->transition_names);
  map_free(&model->files);
  expr_pool_free(&model->pool);
  free(model);
}

/* The count of references is no part of what a const model promises to keep. */
void bm_model_hold(const Model *model) { atomic_fetch_add(&((Model *)model)->references, 1); }

void bm_model_release(const Model *model) {
  if (atomic_fetch_sub(&((Model *)model)->references, 1) == 1) destroy((Model *)model);
}

void bm_model_free(Model *model) {
  if (model) bm_model_release(model);
}

bool bm_model_is_held(const Model *model) { return atomic_load(&((Model *)model)->references) > 1; }

bool model_begin_change(Model *model, bm_error *error) {
  if (bm_model_is_held(model)) {
    return FAIL(error, BM_ERROR_INPUT,
                "the model is busy: it cannot change until its search has ended or been closed");
  }
  model->revision++;
  return true;
}

uint64_t bm_model_revision(const Model *model) { return model->revision; }
const char *bm_model_name(const Model *model) { return model->name; }
bm_type bm_model_cost_type(const Model *model) { return model->cost_type; }
bm_op bm_model_reduce(const Model *model) { return model->reduce; }
void bm_model_set_notation(Model *model, bm_notation notation) { model->pool.notation = notation; }

bool bm_model_set_cost_type(Model *model, bm_type type, bm_error *error) {
  if (type == model->cost_type) return true;
  if (!model_begin_change(model, error)) return false;
  if (type == BM_REAL) {
    if (!widen_model(model, error)) return false;
  } else if (type != BM_INTEGER) {
    return FAIL(error, BM_ERROR_INPUT, "a cost is an integer or a real");
  } else if (model->transitions.count || model->base_cases.count || model->dual_bounds.count) {
    return FAIL(error, BM_ERROR_INPUT, "the model already has real costs");
  }
  model->cost_type = type;
  return true;
}

bool bm_model_set_reduce(Model *model, bm_op reduce, bm_error *error) {
  if (reduce != BM_OP_MIN && reduce != BM_OP_MAX && reduce != BM_OP_ADD &&
      reduce != BM_OP_MULTIPLY) {
    return FAIL(error, BM_ERROR_INPUT, "a model reduces by min, max, sum or product");
  }
  if (!model_begin_change(model, error)) return false;
  model->reduce = reduce;
  return true;
}

size_t bm_model_count(const Model *model, bm_part part) {
  switch (part) {
  case BM_OBJECTS: return model->objects.count;
  case BM_VARIABLES: return model->variables.count;
  case BM_TABLES: return model->tables.count;
  case BM_FUNCTIONS: return model->functions.count;
  case BM_TRANSITIONS: return model->transitions.count;
  case BM_CONSTRAINTS: return model->constraints.count;
  case BM_BASE_CASES: return model->base_cases.count;
  case BM_DUAL_BOUNDS: return model->dual_bounds.count;
  case BM_DOMINANCES: return model->dominances.count;
  }
  return 0;
}

void *model_keep(Model *model, const void *items, size_t count, size_t item_size, bm_error *error) {
  void *copy = arena_copy(&model->pool.arena, items, count, item_size);
  if (!copy) out_of_memory(error);
  return copy;
}

bool model_keep_name(Model *model, const char **name, bm_error *error) {
  if (!*name) return FAIL(error, BM_ERROR_INPUT, "a name is missing");
  *name = model_keep(model, *name, strlen(*name) + 1, 1, error);
  return *name != NULL;
}

bool model_keep_place(Model *model, bm_place *place, bm_error *error) {
  if (!place->file) return true;
  const MapEntry *entry = map_insert(&model->files, place->file, strlen(place->file) + 1);
  if (!entry) return out_of_memory(error);
  place->file = (const char *)entry->key;
  return true;
}

static const void *named(const Map *names, const char *name) {
  const MapEntry *entry = map_find(names, name, strlen(name));
  return entry ? entry->pointer : NULL;
}

bool model_register(Map *names, const char *name, const void *thing, bm_error *error) {
  MapEntry *entry = map_insert(names, name, strlen(name));
  if (!entry) return out_of_memory(error);
  entry->pointer = thing;
  return true;
}

const Object *bm_model_find_object(const Model *model, const char *name) {
  return named(&model->object_names, name);
}

const Variable *bm_model_find_variable(const Model *model, const char *name) {
  return named(&model->variable_names, name);
}

const Table *bm_model_find_table(const Model *model, const char *name) {
  return named(&model->table_names, name);
}

const Function *bm_model_find_function(const Model *model, const char *name) {
  return named(&model->function_names, name);
}

size_t bm_model_find_transition(const Model *model, const char *name, size_t from) {
  const MapEntry *first = map_find(&model->transition_names, name, strlen(name));
  if (!first) return SIZE_MAX;
  for (size_t i = from > first->number ? from : first->number; i < model->transitions.count; i++) {
    if (strcmp(model->transitions.items[i].name, name) == 0) return i;
  }
  return SIZE_MAX;
}

bool model_check_new_name(const Model *model, const char *name, bm_error *error) {
  if (!name) return FAIL(error, BM_ERROR_INPUT, "a name is missing");
  const char *holder = NULL;
  if (bm_model_find_variable(model, name)) holder = "variable";
  if (bm_model_find_table(model, name)) holder = "table";
  if (bm_model_find_function(model, name)) holder = "function";
  return !holder || FAIL(error, BM_ERROR_INPUT, "the name '%s' is taken by a %s", name, holder);
}

static const char *name_of(const Model *model, bm_part part, size_t index) {
  switch (part) {
  case BM_OBJECTS: return model->objects.items[index]->name;
  case BM_VARIABLES: return model->variables.items[index]->name;
  case BM_TABLES: return model->tables.items[index]->name;
  case BM_FUNCTIONS: return model->functions.items[index]->name;
  default: return model->transitions.items[index].name;
  }
}

const char *bm_model_nearest_name(const Model *model, unsigned parts, const char *name) {
  Nearest nearest = {.name = name};
  for (bm_part part = BM_OBJECTS; part <= BM_TRANSITIONS; part++) {
    size_t count = parts >> part & 1 ? bm_model_count(model, part) : 0;
    for (size_t i = 0; i < count; i++) nearest_offer(&nearest, name_of(model, part, i));
  }
  return nearest.best;
}
