/* Loops written out member by member, as a program that writes models leaves them. */
#include "model/evaluate.h"
#include "model/value.h"
#include "support/generator.h"

enum { LARGEST_INLINED = 2000 };

/* Entries that are known become plain numbers, so that the copies differ in all their constants. */
static const Expr *inline_entries(Model *model, const Expr *expr) {
  if (!expr->count || expr->count > LARGEST_CAPACITY || expr->size > LARGEST_INLINED) return expr;
  bm_error error;
  Word words[LARGEST_CAPACITY / 64];
  if (expr->head.op == BM_OP_LOOKUP && !expr->reads && !expr->free_count &&
      evaluate(expr, &(Scope){0}, words, &error)) {
    return build_constant(model, value_from_words(expr->head.type, expr->head.capacity, words));
  }
  const Expr *operands[LARGEST_CAPACITY];
  for (size_t i = 0; i < expr->count; i++) operands[i] = inline_entries(model, expr->operands[i]);
  return build_make(model, expr->head, operands, expr->count);
}

const Expr *ground(Model *model, const Grounding *grounding, const Expr *expr) {
  bm_error error;
  expr = bm_expr_substitute(model, expr, grounding->parameters, grounding->members,
                            grounding->count, &error);
  must(expr != NULL, &error);
  return grounding->inlines ? inline_entries(model, expr) : expr;
}

size_t random_members(Generator *g, const Object *object, const Expr **members) {
  size_t count = 0;
  bool irregular = chance(g, 25);
  for (size_t i = object->range.first; i < object->range.end; i++) {
    if (irregular && count && chance(g, 10)) continue;
    Word member = irregular && chance(g, 5) ? object->range.first : i;
    members[count++] = build_constant(g->model, ELEMENT(member));
  }
  return count;
}

void add_grounded_transitions(Generator *g, const Draft *draft, const Object *object) {
  Model *model = g->model;
  Binding binding = draft->parameters[0];
  const Expr *members[LARGEST_CAPACITY];
  size_t count = random_members(g, object, members);
  Grounding grounding = {.parameters = &binding.parameter, .count = 1, .inlines = chance(g, 60)};
  for (size_t i = 0; i < count; i++) {
    grounding.members = &members[i];
    Draft copy = {.name = new_name(g, "move"),
                  .forced = draft->forced,
                  .cost = ground(model, &grounding, draft->cost)};
    if (binding.domain != object->members)
      draft_when(&copy, APPLY(model, IS_IN, members[i], binding.domain));
    for (size_t k = 0; k < draft->precondition_count; k++)
      draft_when(&copy, ground(model, &grounding, draft->preconditions[k].expr));
    for (const Effect *effect = draft->effects; effect < draft->effects + draft->effect_count;
         effect++) {
      draft_effect(&copy, effect->variable, ground(model, &grounding, effect->value.expr));
    }
    build_transition(model, &copy);
  }
}

/* A side without parameters moves on to a later transition of its kind. */
static DominanceSide ground_side(Model *model, const Grounding *grounding, DominanceSide side,
                                 size_t shift, const Expr **arguments) {
  const Transition *transitions = model->transitions.items;
  size_t count = transitions[side.transition].parameters.count;
  size_t later = (side.transition + shift) % model->transitions.count;
  if (!count && !transitions[later].parameters.count && !transitions[later].forced)
    side.transition = later;
  for (size_t i = 0; i < count; i++) arguments[i] = ground(model, grounding, side.arguments[i]);
  return (DominanceSide){side.transition, arguments};
}

void add_grounded_rules(Generator *g, const Dominance *rule) {
  Model *model = g->model;
  const Expr *members[SCOPE_ROOM], *arguments[2][SCOPE_ROOM];
  Grounding grounding = {g->parameters, members, g->parameter_count, chance(g, 60)};
  bool in_order = chance(g, 50);
  for (size_t i = 0, count = 6 + below(g, 12); i < count; i++) {
    for (size_t k = 0; k < grounding.count; k++) {
      const Object *object = g->parameter_objects[k];
      size_t position = in_order ? (i + k) % member_count(object) : below(g, member_count(object));
      members[k] = build_constant(model, ELEMENT(object->range.first + position));
    }
    Clause conditions[DRAFT_ROOM] = {0};
    for (size_t k = 0; k < rule->conditions.count; k++)
      conditions[k].expr = ground(model, &grounding, rule->conditions.items[k].expr);
    Dominance copy = {.dominating =
                          ground_side(model, &grounding, rule->dominating, i, arguments[0]),
                      .dominated = ground_side(model, &grounding, rule->dominated, i, arguments[1]),
                      .conditions = {conditions, rule->conditions.count}};
    bm_error error;
    must(bm_model_add_dominance(model, &copy, &error), &error);
  }
}
