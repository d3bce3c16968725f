#include "support/random_model.h"

#include <math.h>

#include "base/error.h"
#include "model/evaluate.h"
#include "model/value.h"
#include "support/generator.h"

enum { MOST_MOVES = 300, MOST_GROUNDED = 70 };

static const Expr *some(Generator *g, Sort sort) {
  if (sort.type != BM_ELEMENT && chance(g, 55)) return random_shape(g, sort);
  return random_expr(g, sort, 1 + (int)below(g, 3));
}

static void add_objects(Generator *g) {
  static const size_t LARGE[] = {17, 31, 32, 33, 63, 64, 65, 100, 127, 128, 129, 200};
  static const size_t FIRSTS[] = {0, 0, 0, 0, 1, 1, 5, 50};
  for (size_t wanted = 1 + below(g, 3); g->model->objects.count < wanted;) {
    size_t count = chance(g, 18) ? RANDOM_ITEM(&g->random, LARGE) : 1 + below(g, 12);
    if (count < 8 && chance(g, 25)) count += 8;
    size_t first = RANDOM_ITEM(&g->random, FIRSTS);
    bool distinct = true;
    for (size_t i = 0; i < g->model->objects.count; i++) {
      distinct = distinct && g->model->objects.items[i]->range.end != first + count;
    }
    if (distinct) build_object(g->model, new_name(g, "o"), first, count);
  }
}

static void add_variables(Generator *g) {
  const Object *first = g->model->objects.items[0];
  const Sort usual[] = {SET_OF(first), MEMBER_OF(first), NUMBER(BM_INTEGER)};
  for (size_t i = 0, count = LENGTH(usual) + below(g, 4); i < count; i++) {
    Sort sort = i < LENGTH(usual) && chance(g, 85) ? usual[i] : random_sort(g);
    if (sort.type == BM_BOOL) continue;
    Word words[LARGEST_CAPACITY / 64];
    bm_value target = random_value(g, sort, words);
    bm_preference preference = chance(g, 30) ? (bm_preference)(1 + below(g, 2)) : BM_PREFER_NONE;
    build_variable(g->model, new_name(g, "v"), target, sort.object, preference);
  }
}

/* `data` is not NULL if it is to fail for some arguments. */
static bool scramble(void *data, const bm_value *arguments, size_t count, bm_value *result,
                     bm_error *error) {
  Word hash = 0;
  for (size_t i = 0; i < count; i++) {
    bool is_nan = arguments[i].type == BM_REAL && isnan(arguments[i].real);
    hash = hash_mix(hash + arguments[i].type, is_nan ? 0 : value_to_word(arguments[i]));
  }
  if (data && hash % 50 == 1) return FAIL(error, BM_ERROR_CALLBACK, "the extern refuses");
  Word word = result->type == BM_REAL ? word_from_real((double)(hash % 64) / 8) : hash % 7;
  *result = value_from_words(result->type, 0, &word);
  return true;
}

static void add_extern(Generator *g) {
  static const bm_type TYPES[] = {BM_BOOL, BM_INTEGER, BM_INTEGER, BM_REAL};
  bm_error error;
  bm_function_spec spec = {.name = new_name(g, "x"),
                           .type = RANDOM_ITEM(&g->random, TYPES),
                           .callback = scramble,
                           .data = g->risk ? g->model : NULL};
  must(bm_model_add_function(g->model, &spec, &error) != NULL, &error);
}

static Binding open_binding(Generator *g, const Object *object) {
  return (Binding){open_loop(g, object), object->members};
}

static void close_loops(Generator *g) {
  while (g->parameter_count) close_loop(g);
}

static void add_function(Generator *g) {
  Binding parameters[2];
  size_t count = below(g, 3);
  for (size_t i = 0; i < count; i++) {
    const Object *object = random_object(g);
    if (!can_loop(g, object)) count = i;
    if (i < count) parameters[i] = open_binding(g, object);
  }
  Sort sort = random_sort(g);
  if (sort.type == BM_ELEMENT) sort.object = g->model->objects.items[0];
  const Expr *body = some(g, sort);
  close_loops(g);
  build_function(g->model, new_name(g, "f"), (Bindings){parameters, count}, body);
}

/* Mostly one that has the wanted value in the target, or else few states could be reached. */
static const Expr *condition_that_is(Generator *g, bool wanted) {
  const Expr *condition = some(g, CONDITION);
  bm_error error;
  Word holds = wanted;
  if (!evaluate(condition, &(Scope){.state = g->model->target.items}, &holds, &error))
    return condition;
  return holds == wanted || chance(g, 3) ? condition : APPLY(g->model, NOT, condition);
}

/* A product only fits if its factors cannot be negative. */
static const Expr *weight(Generator *g, bm_op join) {
  Sort sort = NUMBER(g->model->cost_type);
  if (join != BM_OP_MULTIPLY) return some(g, sort);
  const Expr *factor =
      APPLY(g->model, MAX, random_lookup(g, sort, 0), small_constant(g, sort.type, 0));
  return build_binary(g->model, BM_OP_MIN, factor, small_constant(g, sort.type, 3));
}

/* BM_OP_COST as `join` leaves every cost as it is; BM_OP_IF mixes operators. */
static const Expr *random_cost(Generator *g, bm_op join, int depth) {
  Model *model = g->model;
  if (join == BM_OP_COST || depth < 0 || chance(g, 8)) return build_cost(model);
  const Expr *rest = random_cost(g, join, chance(g, 20) ? depth - 1 : -1);
  if (chance(g, 10)) {
    const Expr *condition = some(g, CONDITION);
    const Expr *other = random_cost(g, join, depth - 1);
    return APPLY(model, IF, condition, other, rest);
  }
  bm_op op = join == BM_OP_IF ? ONE_OF(g, BM_OP_ADD, BM_OP_MAX, BM_OP_MIN) : join;
  const Expr *operands[] = {weight(g, op), rest, NULL};
  if (chance(g, 50)) return build_apply(model, op, operands, 2);
  if (op == BM_OP_ADD && chance(g, 20)) return APPLY(model, SUBTRACT, rest, operands[0]);
  if (chance(g, 75)) return build_binary(model, op, rest, operands[0]);
  operands[2] = weight(g, op);
  return build_make(model, (ExprHead){.op = op, .from_right = chance(g, 50)}, operands, 3);
}

static void add_parameters(Generator *g, Draft *draft) {
  static const size_t COUNTS[] = {0, 0, 1, 1, 1, 1, 1, 1, 2, 3};
  for (size_t wanted = RANDOM_ITEM(&g->random, COUNTS); wanted > 0; wanted--) {
    const Object *object = random_object(g);
    if (g->repeats * object->range.end > MOST_MOVES) return;
    const Expr *domain = chance(g, 50) ? random_variable(g, SET_OF(object)) : NULL;
    if (chance(g, 12)) domain = some(g, SET_OF(object));
    draft_over(draft, open_loop(g, object), domain ? domain : object->members);
  }
}

static void add_transition(Generator *g, bm_op join) {
  Model *model = g->model;
  Draft draft = {.forced = model->transitions.count && chance(g, 20)};
  add_parameters(g, &draft);
  for (size_t count = draft.forced ? 2 : below(g, 3); count > 0; count--) {
    draft_when(&draft, g->parameter_count ? some(g, CONDITION)
                                          : condition_that_is(g, !draft.forced || count == 2));
  }
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    if (variable->type != BM_SET && chance(g, 12)) {
      draft_guarded_effect(g, &draft, variable);
    } else if (chance(g, 60)) {
      draft_effect(&draft, variable, random_effect(g, variable));
    }
  }
  draft.cost = random_cost(g, join, 2);
  close_loops(g);
  const Object *object = g->parameter_objects[0];
  if (draft.parameter_count == 1 && member_count(object) <= MOST_GROUNDED && chance(g, 20)) {
    add_grounded_transitions(g, &draft, object);
    return;
  }
  draft.name = new_name(g, "move");
  build_transition(model, &draft);
}

/* A transition's parameter runs over a set with its object's capacity. */
static const Object *object_of(const Generator *g, Binding binding) {
  size_t index = 0;
  while (g->model->objects.items[index]->range.end != binding.domain->head.capacity) index++;
  return g->model->objects.items[index];
}

static DominanceSide random_side(Generator *g, const Expr **arguments, Binding *parameters) {
  size_t index = below(g, g->model->transitions.count);
  if (g->model->transitions.items[index].forced) index = 0;
  Bindings own = g->model->transitions.items[index].parameters;
  for (size_t i = 0; i < own.count; i++) {
    const Object *object = object_of(g, own.items[i]);
    if (can_loop(g, object) && chance(g, 85)) {
      Binding *binding = &parameters[g->parameter_count];
      *binding = open_binding(g, object);
      arguments[i] = binding->parameter;
      if (chance(g, 10)) binding->domain = random_constant(g, SET_OF(object));
    } else {
      arguments[i] = random_constant(g, MEMBER_OF(object));
    }
  }
  return (DominanceSide){index, arguments};
}

static void add_dominance(Generator *g) {
  const Expr *arguments[2][SCOPE_ROOM];
  Binding parameters[SCOPE_ROOM];
  Clause conditions[2] = {0};
  Dominance rule = {.conditions = {conditions, below(g, 3)}};
  rule.dominating = random_side(g, arguments[0], parameters);
  rule.dominated = random_side(g, arguments[1], parameters);
  rule.parameters = (Bindings){parameters, g->parameter_count};
  for (size_t i = 0; i < rule.conditions.count; i++) conditions[i].expr = some(g, CONDITION);
  bm_error error;
  if (chance(g, 30)) {
    add_grounded_rules(g, &rule);
  } else {
    must(bm_model_add_dominance(g->model, &rule, &error), &error);
  }
  close_loops(g);
}

static void add_base_case(Generator *g, bm_op join) {
  Clause conditions[2] = {{.expr = condition_that_is(g, false)}};
  BaseCase base_case = {.conditions = {conditions, 1 + below(g, 2)}};
  conditions[1].expr = some(g, CONDITION);
  if (chance(g, 70)) base_case.cost.expr = weight(g, join);
  bm_error error;
  must(bm_model_add_base_case(g->model, &base_case, &error), &error);
}

static void add_probes(Generator *g, RandomModel *result) {
  Model *model = g->model;
  for (size_t i = 0; i < RANDOM_PROBES; i++) {
    const Transition *transition =
        chance(g, 50) ? &model->transitions.items[below(g, model->transitions.count)] : NULL;
    for (size_t k = 0; transition && k < transition->parameters.count; k++) {
      open_loop(g, object_of(g, transition->parameters.items[k]));
      g->parameters[k] = transition->parameters.items[k].parameter;
    }
    Sort sort = random_sort(g);
    const Expr *expr = sort.type == BM_SET ? random_cost(g, BM_OP_IF, 2) : some(g, sort);
    close_loops(g);
    result->probes[i].clause.expr = transition && chance(g, 40) ? transition->cost.expr : expr;
    result->probes[i].transition = transition;
  }
}

RandomModel random_model(Word seed) {
  static const size_t RISKS[] = {0, 0, 0, 3, 15};
  Generator generator = {.random = {.seed = seed}, .repeats = 1};
  Generator *g = &generator;
  g->risk = RANDOM_ITEM(&g->random, RISKS);
  g->extreme = chance(g, g->risk ? 40 : 8);
  bm_type cost_type = random_number_sort(g).type;
  bm_op join = ONE_OF(g, BM_OP_ADD, BM_OP_ADD, BM_OP_ADD, BM_OP_ADD, BM_OP_ADD, BM_OP_ADD,
                      BM_OP_MAX, BM_OP_MAX, BM_OP_MIN, BM_OP_MULTIPLY, BM_OP_IF, BM_OP_COST);
  bm_op reduce = join == BM_OP_IF && chance(g, 50) ? ONE_OF(g, BM_OP_ADD, BM_OP_MULTIPLY)
                                                   : ONE_OF(g, BM_OP_MIN, BM_OP_MIN, BM_OP_MAX);
  Model *model = g->model = build_model(cost_type, reduce);

  add_objects(g);
  add_variables(g);
  for (size_t count = chance(g, 10) ? 2 : 0; count > 0; count--) add_extern(g);
  for (size_t count = chance(g, 45) ? 1 + below(g, 5) : 0; count > 0; count--) add_function(g);
  for (size_t count = 1 + below(g, 4); count > 0; count--) add_transition(g, join);
  for (size_t count = chance(g, 25) ? 1 + below(g, 2) : 0; count > 0; count--) add_dominance(g);
  for (size_t count = chance(g, 50) ? 1 + below(g, 2) : 0; count > 0; count--)
    build_constraint(model, condition_that_is(g, true));
  for (size_t count = 1 + below(g, 2); count > 0; count--) add_base_case(g, join);
  for (size_t count = below(g, 4); count > 0; count--) build_dual_bound(model, weight(g, join));
  if (join != BM_OP_MULTIPLY && chance(g, 25))
    build_dual_bound(model, random_estimate(g, model->cost_type));

  RandomModel result = {.model = model, .is_risky = g->risk || g->extreme};
  if (chance(g, 15)) result.extra_bound.expr = weight(g, join);
  add_probes(g, &result);
  return result;
}
