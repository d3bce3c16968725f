#include "search/mutex.h"

enum { GAINS = 1, LOSES = 2 };

/* The ways in which a new value may differ from the variable. */
static unsigned changes(const Expr *value, const Variable *variable) {
  const Expr *const *operands = value->operands;
  unsigned ways = GAINS | LOSES;
  switch (value->head.op) {
  case BM_OP_VARIABLE: return value->head.variable == variable ? 0 : ways;
  case BM_OP_INSERT: return GAINS | changes(operands[1], variable);
  case BM_OP_REMOVE: return LOSES | changes(operands[1], variable);
  case BM_OP_DIFFERENCE:
  case BM_OP_FILTER: return LOSES | changes(operands[0], variable);
  case BM_OP_IF: return changes(operands[1], variable) | changes(operands[2], variable);
  case BM_OP_UNION:
  case BM_OP_INTERSECTION:
    for (size_t i = 0; i < value->count; i++) ways &= changes(operands[i], variable);
    return ways | (value->head.op == BM_OP_UNION ? GAINS : LOSES);
  default: return ways;
  }
}

/* Skips a member that is neither a constant nor a parameter. False when out of memory. */
static bool add_fact(Facts *facts, Fact fact, const Expr *member) {
  Bindings parameters = fact.transition->parameters;
  fact.position = SIZE_MAX;
  for (size_t i = 0; i < parameters.count; i++) {
    if (parameters.items[i].parameter == member) fact.position = i;
  }
  if (member->head.op == BM_OP_CONSTANT) {
    fact.member = *member->head.constant;
    if (fact.member >= fact.variable->capacity) return true;
  } else if (fact.position == SIZE_MAX) {
    return true;
  }
  return VECTOR_PUSH(facts, fact);
}

static bool add_membership(Mutex *mutex, const Transition *transition, const Expr *member,
                           const Expr *set, bool is_in) {
  for (; set->head.op == BM_OP_COMPLEMENT; set = set->operands[0]) is_in = !is_in;
  return set->head.op != BM_OP_VARIABLE ||
         add_fact(&mutex->needs, (Fact){transition, set->head.variable, is_in, 0, 0}, member);
}

static bool add_needs(Mutex *mutex, const Transition *transition, const Expr *condition,
                      bool holds) {
  const Expr *const *operands = condition->operands;
  bm_op op = condition->head.op;
  if (op == BM_OP_NOT) return add_needs(mutex, transition, operands[0], !holds);
  if (op == BM_OP_IS_IN) return add_membership(mutex, transition, operands[0], operands[1], holds);
  for (size_t i = 0; op == (holds ? BM_OP_AND : BM_OP_OR) && i < condition->count; i++) {
    if (!add_needs(mutex, transition, operands[i], holds)) return false;
  }
  return true;
}

/* `ways` are those in which any transition changes the variable. */
static bool add_endings(Mutex *mutex, const Transition *transition, const Effect *effect,
                        unsigned ways) {
  if (ways != GAINS && ways != LOSES) return true;
  Fact fact = {transition, effect->variable, ways == LOSES, 0, 0};
  for (const Expr *value = effect->value.expr;;) {
    bool names_member = value->head.op == BM_OP_INSERT || value->head.op == BM_OP_REMOVE;
    if (names_member && !add_fact(&mutex->endings, fact, value->operands[0])) return false;
    if (!names_member && value->head.op != BM_OP_DIFFERENCE && value->head.op != BM_OP_FILTER) {
      return true;
    }
    value = value->operands[names_member];
  }
}

static bool study(Mutex *mutex, const Transition *transition, const unsigned *ways) {
  bool ok = true;
  for (size_t i = 0; ok && i < transition->parameters.count; i++) {
    Binding binding = transition->parameters.items[i];
    ok = add_membership(mutex, transition, binding.parameter, binding.domain, true);
  }
  for (size_t i = 0; ok && i < transition->preconditions.count; i++) {
    ok = add_needs(mutex, transition, transition->preconditions.items[i].expr, true);
  }
  for (size_t i = 0; ok && i < transition->effect_count; i++) {
    const Effect *effect = &transition->effects[i];
    ok = add_endings(mutex, transition, effect, ways[effect->variable->index]);
  }
  return ok && VECTOR_PUSH(&mutex->first_need, mutex->needs.count);
}

bool mutex_init(Mutex *mutex, const Model *model, Budget *budget, bm_error *error) {
  *mutex = (Mutex){.model = model, .budget = budget};
  const Transition *transitions = model->transitions.items;
  unsigned *ways = calloc(model->variables.count + 1, sizeof *ways);
  bool ok = ways && VECTOR_PUSH(&mutex->first_need, 0);
  for (size_t t = 0; ok && t < model->transitions.count; t++) {
    for (size_t i = 0; i < transitions[t].effect_count; i++) {
      const Effect *effect = &transitions[t].effects[i];
      ways[effect->variable->index] |= changes(effect->value.expr, effect->variable);
    }
  }
  for (size_t t = 0; ok && t < model->transitions.count; t++) {
    ok = study(mutex, &transitions[t], ways);
  }
  free(ways);
  if (ok && mutex->endings.count) {
    ok = VECTOR_RESERVE(&mutex->needed, 2 * model->state_words) &&
         COUNTED_RESERVE(budget, &mutex->banned, bitset_words(model->move_count));
  }
  return ok || out_of_memory(error);
}

void mutex_free(Mutex *mutex) {
  VECTOR_FREE(&mutex->needs);
  VECTOR_FREE(&mutex->endings);
  VECTOR_FREE(&mutex->first_need);
  VECTOR_FREE(&mutex->needed);
  COUNTED_FREE(mutex->budget, &mutex->banned);
}

static Word *needed_members(const Mutex *mutex, const Fact *fact) {
  return mutex->needed.items + fact->is_in * mutex->model->state_words + fact->variable->offset;
}

static void note_needs(Mutex *mutex, Move move) {
  Word arguments[PARAMETER_LIMIT];
  size_t index = bm_move_decode(mutex->model, move, arguments);
  for (size_t i = mutex->first_need.items[index]; i < mutex->first_need.items[index + 1]; i++) {
    const Fact *need = &mutex->needs.items[i];
    Word member = need->position == SIZE_MAX ? need->member : arguments[need->position];
    if (member < need->variable->capacity) bitset_insert(needed_members(mutex, need), member);
  }
}

/* The moves of a transition with one value of a parameter come in runs of equal length. */
static void ban_endings(Mutex *mutex, const Fact *ending) {
  const Transition *transition = ending->transition;
  size_t run = transition->move_count, values = 1;
  if (!run) return;
  for (size_t i = 0; ending->position != SIZE_MAX && i <= ending->position; i++) {
    values = transition->parameters.items[i].domain->head.capacity;
    run /= values;
  }
  const Word *needed = needed_members(mutex, ending);
  for (size_t first = 0, value = 0; first < transition->move_count; first += run) {
    Word member = ending->member + value;
    value = value + 1 < values ? value + 1 : 0;
    if (member >= ending->variable->capacity || !bitset_has(needed, member)) continue;
    for (size_t i = first; i < first + run; i++) {
      bitset_insert(mutex->banned.items, transition->first_move + i);
    }
  }
}

const Word *mutex_ban(Mutex *mutex, const Move *later, size_t count) {
  if (!mutex->endings.count || !count) return NULL;
  memset(mutex->needed.items, 0, 2 * mutex->model->state_words * sizeof(Word));
  memset(mutex->banned.items, 0, bitset_words(mutex->model->move_count) * sizeof(Word));
  for (size_t i = 0; i < count; i++) note_needs(mutex, later[i]);
  for (size_t i = 0; i < mutex->endings.count; i++) ban_endings(mutex, &mutex->endings.items[i]);
  return mutex->banned.items;
}
