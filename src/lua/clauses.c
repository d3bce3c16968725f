/* Reading and replacing the expressions of a model's parts, and stepping to states to try them on.
 */
#include "lua/expr.h"

/* One part with its clauses laid in a row: conditions, then effects, then the value if it has one.
 */
typedef struct Part {
  bm_part kind;
  size_t index;
  const char *name;
  bm_bindings parameters;
  bm_clauses conditions;
  const bm_effect *effects;
  size_t effect_count;
  bm_clause value;
} Part;

static void read_part(const bm_model *model, Part *part) {
  switch (part->kind) {
  case BM_FUNCTIONS: {
    bm_function_spec spec = bm_function_describe(bm_model_function(model, part->index));
    part->name = spec.name;
    part->parameters = spec.parameters;
    part->value = (bm_clause){spec.body, spec.place};
    break;
  }
  case BM_TRANSITIONS: {
    bm_transition_spec spec = bm_model_transition(model, part->index);
    part->name = spec.name;
    part->parameters = spec.parameters;
    part->conditions = spec.preconditions;
    part->effects = spec.effects;
    part->effect_count = spec.effect_count;
    part->value = spec.cost;
    break;
  }
  case BM_BASE_CASES: {
    bm_base_case base_case = bm_model_base_case(model, part->index);
    part->conditions = base_case.conditions;
    part->value = base_case.cost;
    break;
  }
  case BM_DOMINANCES: {
    bm_dominance rule = bm_model_dominance(model, part->index);
    part->parameters = rule.parameters;
    part->conditions = rule.conditions;
    break;
  }
  case BM_CONSTRAINTS: part->value = bm_model_constraint(model, part->index); break;
  default: part->value = bm_model_dual_bound(model, part->index); break;
  }
}

static bool write_part(bm_model *model, const Part *part, bm_error *error) {
  size_t index = part->index;
  switch (part->kind) {
  case BM_FUNCTIONS:
    return bm_model_replace_function_body(model, bm_model_function(model, index), part->value.expr,
                                          error);
  case BM_TRANSITIONS: {
    bm_transition_spec spec = bm_model_transition(model, index);
    spec.preconditions = part->conditions;
    spec.effects = part->effects;
    spec.cost = part->value;
    return bm_model_replace_transition(model, index, &spec, error);
  }
  case BM_BASE_CASES:
    return bm_model_replace_base_case(model, index, &(bm_base_case){part->conditions, part->value},
                                      error);
  case BM_DOMINANCES: {
    bm_dominance rule = bm_model_dominance(model, index);
    rule.conditions = part->conditions;
    return bm_model_replace_dominance(model, index, &rule, error);
  }
  case BM_CONSTRAINTS: return bm_model_replace_constraint(model, index, part->value, error);
  default: return bm_model_replace_dual_bound(model, index, part->value, error);
  }
}

/* From the arguments (model, kind, number). False past the last part of the kind. */
static bool find_part(lua_State *L, Part *part) {
  static const char *const kinds[] = {"state_functions", "transitions", "constraints", "base_cases",
                                      "dual_bounds",     "dominance",   NULL};
  const bm_model *model = check_model(L, 1)->model;
  *part = (Part){.kind = (bm_part)(BM_FUNCTIONS + luaL_checkoption(L, 2, NULL, kinds)),
                 .index = (size_t)luaL_checkinteger(L, 3) - 1};
  if (part->index >= bm_model_count(model, part->kind)) return false;
  read_part(model, part);
  return true;
}

static void append_clause(lua_State *L, bm_clause clause, const char *role,
                          const bm_variable *variable) {
  lua_newtable(L);
  set_node_field(L, "node", clause.expr);
  set_text(L, "role", role);
  set_text(L, "variable", variable ? bm_variable_describe(variable).name : NULL);
  set_text(L, "file", clause.place.file);
  set_size_field(L, "line", (size_t)clause.place.line);
  lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

/* core.clauses(model, kind, number) -> { name, domains by parameter, and a list of { node, role,
 * variable, file, line } }, or nil past the last part of the kind */
static int clauses(lua_State *L) {
  Part part;
  if (!find_part(L, &part)) return 0;
  lua_newtable(L);
  set_text(L, "name", part.name);
  lua_newtable(L);
  for (size_t i = 0; i < part.parameters.count; i++) {
    push_node(L, part.parameters.items[i].parameter, NULL);
    push_node(L, part.parameters.items[i].domain, NULL);
    lua_rawset(L, -3);
  }
  lua_setfield(L, -2, "domains");
  for (size_t i = 0; i < part.conditions.count; i++) {
    append_clause(L, part.conditions.items[i], "condition", NULL);
  }
  for (size_t i = 0; i < part.effect_count; i++) {
    append_clause(L, part.effects[i].value, "effect", part.effects[i].variable);
  }
  if (part.value.expr) append_clause(L, part.value, "value", NULL);
  return 1;
}

/* core.replace_clauses(model, kind, number, nodes) -> true, or nil and why the model refuses them.
 * The nodes are in the order of core.clauses; the places stay. */
static int replace_clauses(lua_State *L) {
  bm_model *model = check_model(L, 1)->model;
  Part part;
  luaL_argcheck(L, find_part(L, &part), 3, "no such part");
  size_t count = 0;
  const bm_expr **nodes = check_nodes(L, 4, &count);
  luaL_argcheck(L, count == part.conditions.count + part.effect_count + (part.value.expr != NULL),
                4, "one node for each clause");

  bm_clause *conditions = push_scratch(L, part.conditions.count, sizeof *conditions);
  for (size_t i = 0; i < part.conditions.count; i++) {
    conditions[i] = (bm_clause){*nodes++, part.conditions.items[i].place};
  }
  bm_effect *effects = push_scratch(L, part.effect_count, sizeof *effects);
  for (size_t i = 0; i < part.effect_count; i++) {
    effects[i] = part.effects[i];
    effects[i].value.expr = *nodes++;
  }
  part.conditions.items = conditions;
  part.effects = effects;
  if (part.value.expr) part.value.expr = *nodes;

  bm_error error;
  if (write_part(model, &part, &error)) {
    lua_pushboolean(L, true);
    return 1;
  }
  if (error.kind == BM_ERROR_MEMORY || bm_model_is_held(model)) raise_error(L, &error);
  return push_failure(L, &error);
}

/* core.any_successor(model, state, number) -> the state after the applicable move that the number
 * picks, or nil if there is none. Constraints, forced transitions and dominance play no part. */
static int any_successor(lua_State *L) {
  const ModelHandle *handle = check_model(L, 1);
  const uint64_t *state = check_state(L, 2, handle);
  uint64_t number = (uint64_t)luaL_checkinteger(L, 3);
  void **owner = push_heap_slot(L);
  bm_moves moves = {0};
  bm_error error;
  bool listed = bm_state_applicable_moves(handle->model, state, &moves, &error);
  *owner = moves.items;
  if (!listed) raise_error(L, &error);
  if (!moves.count) return 0;
  bm_move move = moves.items[number % moves.count];
  if (!bm_state_apply(handle->model, state, move, push_state(L, 1, NULL), &error)) {
    raise_error(L, &error);
  }
  return 1;
}

void open_clauses(lua_State *L) {
  static const luaL_Reg functions[] = {{"clauses", clauses},
                                       {"replace_clauses", replace_clauses},
                                       {"any_successor", any_successor},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
