/* Objects, variables and functions. */
#include "base/error.h"
#include "model/change.h"
#include "model/value.h"

static Word *new_words(Model *model, size_t count, bm_error *error) {
  Word *words = ARENA_NEW(&model->pool.arena, Word, count);
  if (!words) out_of_memory(error);
  return words;
}

static bool check_object_spec(const Model *model, const bm_object_spec *spec, bm_error *error) {
  if (!spec->name) return FAIL(error, BM_ERROR_INPUT, "a name is missing");
  if (bm_model_find_object(model, spec->name)) {
    return FAIL(error, BM_ERROR_INPUT, "the name '%s' is taken by an object", spec->name);
  }
  if (spec->first <= BM_MEMBER_LIMIT && spec->count <= BM_MEMBER_LIMIT - spec->first) return true;
  return FAIL(error, BM_ERROR_INPUT, "object '%s' passes the limit of %d members", spec->name,
              BM_MEMBER_LIMIT);
}

static const Expr *range_set(Model *model, Range range, bm_error *error) {
  Word *words = calloc(bitset_words(range.end), sizeof *words);
  if (!words) {
    out_of_memory(error);
    return NULL;
  }
  for (size_t i = 0; i < bitset_words(range.end); i++) {
    words[i] = bitset_full_word(range.end, i) & ~bitset_full_word(range.first, i);
  }
  const Expr *set = bm_expr_constant(model, value_from_words(BM_SET, range.end, words), error);
  free(words);
  return set;
}

const Object *bm_model_add_object(Model *model, const bm_object_spec *spec, bm_error *error) {
  if (!model_begin_change(model, error) || !check_object_spec(model, spec, error)) return NULL;
  Object draft = {.name = spec->name, .range = {spec->first, spec->first + spec->count}};
  draft.members = range_set(model, draft.range, error);
  if (!draft.members || !model_keep_name(model, &draft.name, error)) return NULL;
  const Object *object = model_keep(model, &draft, 1, sizeof draft, error);
  if (!object || !(VECTOR_PUSH(&model->objects, object) || out_of_memory(error))) return NULL;
  if (model_register(&model->object_names, object->name, object, error)) return object;
  model->objects.count--;
  return NULL;
}

const Object *bm_model_object(const Model *model, size_t index) {
  return model->objects.items[index];
}

bm_object_spec bm_object_describe(const Object *object) {
  return (bm_object_spec){object->name, object->range.first,
                          object->range.end - object->range.first};
}

const Expr *bm_expr_members(const Object *object) { return object->members; }

bool model_check_object(const Model *model, const Object *object, bm_error *error) {
  if (!object || bm_expr_belongs(model, object->members)) return true;
  return FAIL(error, BM_ERROR_INPUT, "object '%s' belongs to another model", object->name);
}

static bool check_preference(bm_preference preference, bm_error *error) {
  return (unsigned)preference <= BM_PREFER_GREATER ||
         FAIL(error, BM_ERROR_INPUT, "unknown preference %d", preference);
}

static bool check_variable_spec(const Model *model, const bm_variable_spec *spec, bm_error *error) {
  bm_type type = spec->target.type;
  if (!model_check_new_name(model, spec->name, error) || !type_check(type, 0, error) ||
      !model_check_object(model, spec->object, error) ||
      !check_preference(spec->preference, error)) {
    return false;
  }
  const char *fault = NULL;
  if (type == BM_BOOL) fault = "cannot be a condition: use an integer that is 0 or 1";
  if (type == BM_SET && !spec->object) fault = "is a set, and so needs an object";
  if ((type == BM_INTEGER || type == BM_REAL) && spec->object)
    fault = "is a number, and has no object";
  if (fault) return FAIL(error, BM_ERROR_INPUT, "variable '%s' %s", spec->name, fault);
  size_t words = value_words(type, spec->object ? spec->object->range.end : 0);
  if (model->state_words + words <= BM_STATE_WORD_LIMIT) return true;
  return FAIL(error, BM_ERROR_INPUT, "variable '%s' makes a state wider than the limit of %d bytes",
              spec->name, BM_STATE_WORD_LIMIT * 8);
}

static bool store_target(Model *model, const Variable *variable, bm_value target, bm_error *error) {
  if (!bm_state_set(model->target.items, variable, target, error)) return false;
  memcpy(variable->target, model->target.items + variable->offset,
         value_words(variable->type, variable->capacity) * sizeof(Word));
  return true;
}

static Variable *new_variable(Model *model, const bm_variable_spec *spec, bm_error *error) {
  Variable draft = {
      .name = spec->name,
      .index = model->variables.count,
      .offset = model->state_words,
      .type = spec->target.type,
      .capacity = spec->target.type == BM_SET ? spec->object->range.end : 0,
      .preference = (Preference)spec->preference,
      .object = spec->object,
      .place = spec->place,
      .model = model,
  };
  draft.target = new_words(model, value_words(draft.type, draft.capacity), error);
  if (!draft.target || !model_keep_name(model, &draft.name, error) ||
      !model_keep_place(model, &draft.place, error)) {
    return NULL;
  }
  Variable *variable = model_keep(model, &draft, 1, sizeof draft, error);
  if (!variable) return NULL;
  ExprHead head = {.op = BM_OP_VARIABLE, .variable = variable};
  variable->expr = expr_make(&model->pool, head, NULL, 0, error);
  return variable->expr ? variable : NULL;
}

const Variable *bm_model_add_variable(Model *model, const bm_variable_spec *spec, bm_error *error) {
  if (!model_begin_change(model, error) || !check_variable_spec(model, spec, error)) return NULL;
  const Variable *variable = new_variable(model, spec, error);
  /* The given target may point into the model's, which is about to move. */
  if (!variable || !variable_store(variable, spec->target, variable->target, error)) return NULL;
  size_t words = value_words(variable->type, variable->capacity);
  if (!VECTOR_RESERVE(&model->target, model->state_words + words) ||
      !VECTOR_RESERVE(&model->variables, variable->index + 1)) {
    out_of_memory(error);
    return NULL;
  }
  if (!model_register(&model->variable_names, variable->name, variable, error)) return NULL;
  memcpy(model->target.items + variable->offset, variable->target, words * sizeof(Word));
  model->variables.items[model->variables.count++] = variable;
  model->target.count = model->state_words += words;
  return variable;
}

const Variable *bm_model_variable(const Model *model, size_t index) {
  return model->variables.items[index];
}

bm_variable_spec bm_variable_describe(const Variable *variable) {
  return (bm_variable_spec){
      .name = variable->name,
      .place = variable->place,
      .target = value_from_words(variable->type, variable->capacity, variable->target),
      .object = variable->object,
      .preference = (bm_preference)variable->preference,
  };
}

size_t bm_variable_index(const Variable *variable) { return variable->index; }
const Expr *bm_expr_variable(const Variable *variable) { return variable->expr; }

static bool begin_variable_change(Model *model, const Variable *variable, bm_error *error) {
  if (variable->model == model) return model_begin_change(model, error);
  return FAIL(error, BM_ERROR_INPUT, "variable '%s' belongs to another model", variable->name);
}

bool bm_model_set_target(Model *model, const Variable *variable, bm_value target, bm_error *error) {
  return begin_variable_change(model, variable, error) &&
         store_target(model, variable, target, error);
}

bool bm_model_set_preference(Model *model, const Variable *variable, bm_preference preference,
                             bm_error *error) {
  if (!begin_variable_change(model, variable, error) || !check_preference(preference, error)) {
    return false;
  }
  ((Variable *)variable)->preference = (Preference)preference;
  return true;
}

static bool check_function(Model *model, Function *function, bm_error *error) {
  if (!function->callback == !function->body.expr) {
    return FAIL(error, BM_ERROR_INPUT, "it needs either a body or a callback");
  }
  if (function->callback) {
    function->parameters = (Bindings){0};
    return type_check(function->type, 0, error) &&
           (function->type != BM_SET || FAIL(error, BM_ERROR_INPUT, "an extern cannot give a set"));
  }
  function->type = function->body.expr->head.type;
  return model_keep_bindings(model, &function->parameters, true, error) &&
         model_check_expr(model, function->body.expr, function->parameters, error);
}

const Function *bm_model_add_function(Model *model, const bm_function_spec *spec, bm_error *error) {
  if (!model_begin_change(model, error) || !model_check_new_name(model, spec->name, error)) {
    return NULL;
  }
  Function draft = {
      .name = spec->name,
      .type = spec->type,
      .parameters = spec->parameters,
      .body = {spec->body, spec->place},
      .callback = spec->callback,
      .data = spec->data,
      .model = model,
  };
  if (!check_function(model, &draft, error)) {
    error_prepend(error, "function '%s': ", spec->name);
    return NULL;
  }
  if (!model_keep_name(model, &draft.name, error) ||
      !model_keep_place(model, &draft.body.place, error)) {
    return NULL;
  }
  Function *function = model_keep(model, &draft, 1, sizeof draft, error);
  if (!function || !(VECTOR_PUSH(&model->functions, function) || out_of_memory(error))) return NULL;
  if (model_register(&model->function_names, function->name, function, error)) return function;
  model->functions.count--;
  return NULL;
}

const Function *bm_model_function(const Model *model, size_t index) {
  return model->functions.items[index];
}

bm_function_spec bm_function_describe(const Function *function) {
  return (bm_function_spec){
      .name = function->name,
      .place = function->body.place,
      .parameters = function->parameters,
      .body = function->body.expr,
      .type = function->type,
      .callback = function->callback,
      .data = function->data,
  };
}

bool bm_model_has_externs(const Model *model) {
  for (size_t i = 0; i < model->functions.count; i++) {
    if (model->functions.items[i]->callback) return true;
  }
  return false;
}

/* Calls already made have summed up the old body, and that summary must stay true. */
bool bm_model_replace_function_body(Model *model, const Function *function, const Expr *body,
                                    bm_error *error) {
  const Expr *old = function->body.expr;
  if (function->model != model || !old) {
    return FAIL(error, BM_ERROR_INPUT, "'%s' is no state function of this model", function->name);
  }
  if (!model_begin_change(model, error) ||
      !model_check_expr(model, body, function->parameters, error)) {
    return false;
  }
  if (body->head.type != old->head.type || body->head.capacity != old->head.capacity ||
      body->ragged != old->ragged) {
    return FAIL(error, BM_ERROR_INPUT, "the new body of '%s' has another type", function->name);
  }
  if (body->depth > old->depth || body->reads & ~old->reads ||
      body->cost_types & ~old->cost_types) {
    return FAIL(error, BM_ERROR_INPUT, "the new body of '%s' is deeper than the old, or reads more",
                function->name);
  }
  ((Function *)function)->body.expr = body;
  return true;
}
