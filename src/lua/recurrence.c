/* Adding transitions, constraints, base cases, bounds and dominance, each at the caller's place. */
#include "bellman/internal/requirement.h"
#include "lua/expr.h"

bm_bindings check_bindings(lua_State *L, int index) {
  size_t count = 0;
  const bm_expr **nodes = check_nodes(L, index, &count);
  bm_binding *items = push_scratch(L, count / 2, sizeof *items);
  for (size_t i = 0; i < count / 2; i++) items[i] = (bm_binding){nodes[2 * i], nodes[2 * i + 1]};
  return (bm_bindings){items, count / 2};
}

static bm_clauses check_clauses(lua_State *L, int index, bm_place place) {
  size_t count = 0;
  const bm_expr **nodes = check_nodes(L, index, &count);
  bm_clause *items = push_scratch(L, count, sizeof *items);
  for (size_t i = 0; i < count; i++) items[i] = (bm_clause){nodes[i], place};
  return (bm_clauses){items, count};
}

/* From a list { variable, value, variable, value, ... } of nodes. */
static void read_effects(lua_State *L, int index, bm_transition_spec *spec) {
  bm_bindings pairs = check_bindings(L, index);
  bm_effect *effects = push_scratch(L, pairs.count, sizeof *effects);
  for (size_t i = 0; i < pairs.count; i++) {
    const bm_variable *variable = bm_expr_describe(pairs.items[i].parameter).variable;
    luaL_argcheck(L, variable, index, "an effect needs a variable");
    effects[i] = (bm_effect){variable, {pairs.items[i].domain, spec->place}};
  }
  spec->effects = effects;
  spec->effect_count = pairs.count;
}

/* core.add_transition(model, name, bindings, preconditions, effects, cost, forced) -> its number */
static int add_transition(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_transition_spec spec = {.name = luaL_checkstring(L, 2), .forced = lua_toboolean(L, 7)};
  spec.place = push_caller_place(L);
  spec.parameters = check_bindings(L, 3);
  spec.preconditions = check_clauses(L, 4, spec.place);
  read_effects(L, 5, &spec);
  spec.cost = (bm_clause){check_node(L, 6), spec.place};
  bm_error error;
  if (!bm_model_add_transition(model, &spec, &error)) raise_error(L, &error);
  lua_pushinteger(L, (lua_Integer)bm_model_count(model, BM_TRANSITIONS));
  return 1;
}

static int add_clause(lua_State *L, bool (*add)(bm_model *, bm_clause, bm_error *)) {
  bm_model *model = check_model(L, 1)->model;
  bm_clause clause = {.expr = check_node(L, 2)};
  clause.place = push_caller_place(L);
  bm_error error;
  if (!add(model, clause, &error)) raise_error(L, &error);
  return 0;
}

/* core.add_constraint(model, condition) */
static int add_constraint(lua_State *L) { return add_clause(L, bm_model_add_constraint); }

/* core.add_dual_bound(model, bound) */
static int add_dual_bound(lua_State *L) { return add_clause(L, bm_model_add_dual_bound); }

/* core.add_base_case(model, conditions, cost) */
static int add_base_case(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_base_case base_case = {.cost.expr = check_node(L, 3)};
  base_case.cost.place = push_caller_place(L);
  base_case.conditions = check_clauses(L, 2, base_case.cost.place);
  bm_error error;
  if (!bm_model_add_base_case(model, &base_case, &error)) raise_error(L, &error);
  return 0;
}

/* From a transition's number at `index`, and its arguments after that. */
static bm_dominance_side check_side(lua_State *L, int index, const bm_model *model) {
  size_t transition = (size_t)luaL_checkinteger(L, index) - 1, count = 0;
  luaL_argcheck(L, transition < bm_model_count(model, BM_TRANSITIONS), index, "no such transition");
  const bm_expr **arguments = check_nodes(L, index + 1, &count);
  bm_transition_spec spec = bm_model_transition(model, transition);
  if (count != spec.parameters.count) {
    raise_message(L, "the transition '%s' takes %d argument(s), not %d", spec.name,
                  (int)spec.parameters.count, (int)count);
  }
  return (bm_dominance_side){transition, arguments};
}

/* core.add_dominance(model, bindings, conditions, dominating, arguments, dominated, arguments) */
static int add_dominance(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_dominance rule = {.dominating = check_side(L, 4, model)};
  rule.dominated = check_side(L, 6, model);
  rule.place = push_caller_place(L);
  rule.parameters = check_bindings(L, 2);
  rule.conditions = check_clauses(L, 3, rule.place);
  bm_error error;
  if (!bm_model_add_dominance(model, &rule, &error)) raise_error(L, &error);
  return 0;
}

/* core.add_requirement(model, effects, constraints, { final or nil }, conditions, keep forced, keep
 * dominance, keep preferences) */
static int add_requirement(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  bm_requirement requirement = {.keep = (lua_toboolean(L, 6) ? BM_KEEP_FORCED : 0U) |
                                        (lua_toboolean(L, 7) ? BM_KEEP_DOMINANCE : 0U) |
                                        (lua_toboolean(L, 8) ? BM_KEEP_PREFERENCES : 0U)};
  bm_transition_spec shared = {.place = push_caller_place(L)};
  read_effects(L, 2, &shared);
  requirement.effects = shared.effects;
  requirement.effect_count = shared.effect_count;
  requirement.constraints = check_clauses(L, 3, shared.place);
  bm_clauses finals = check_clauses(L, 4, shared.place);
  if (finals.count) requirement.final = finals.items[0];
  requirement.conditions = check_clauses(L, 5, shared.place);
  bm_error error;
  if (!bm_model_require(model, &requirement, &error)) raise_error(L, &error);
  return 0;
}

void open_recurrence(lua_State *L) {
  static const luaL_Reg functions[] = {{"add_transition", add_transition},
                                       {"add_constraint", add_constraint},
                                       {"add_requirement", add_requirement},
                                       {"add_dual_bound", add_dual_bound},
                                       {"add_base_case", add_base_case},
                                       {"add_dominance", add_dominance},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
