#include "model/fingerprint.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/hash.h"

/* One walk over the model. A shared part is spelt out where it is first met, and later counts by
 * the number that it got then. */
typedef struct Walk {
  Word hash;
  Map numbers;          /* by address */
  const Expr **effects; /* scratch, by variable */
  bool failed;
} Walk;

static void add(Walk *walk, Word word) { walk->hash = hash_mix(walk->hash, word); }

static void add_words(Walk *walk, const Word *words, size_t count) {
  add(walk, hash_words(words, count));
}

/* Adds the part's number. True if its content must follow. */
static bool meet(Walk *walk, const void *part) {
  MapEntry *entry = part ? map_insert(&walk->numbers, (const void *)&part, sizeof part) : NULL;
  walk->failed |= part && !entry;
  bool is_new = entry && !entry->number;
  if (is_new) entry->number = walk->numbers.count;
  add(walk, entry ? entry->number : 0);
  return is_new;
}

static void add_table(Walk *walk, const Table *table) {
  if (!meet(walk, table)) return;
  size_t words = value_words(table->type, table->capacity);
  add(walk, table->type);
  add(walk, table->capacity);
  if (table->sparse) {
    Word sum = 0;
    for (size_t i = 0; i < table->keys.count; i++) {
      const MapEntry *entry = table->keys.items[i];
      sum += hash_bytes(hash_words(entry->pointer, words), entry->key, entry->key_size);
    }
    add(walk, sum);
    add_words(walk, table->fallback, table->fallback ? words : 0);
    return;
  }
  for (size_t i = 0; i < table->rank; i++) {
    add(walk, table->ranges[i].first);
    add(walk, table->ranges[i].end);
    words *= table->ranges[i].end - table->ranges[i].first;
  }
  add_words(walk, table->cells, words);
}

static void add_expr(Walk *walk, const Expr *expr);

static void add_bindings(Walk *walk, Bindings bindings) {
  add(walk, bindings.count);
  for (size_t i = 0; i < bindings.count; i++) {
    add_expr(walk, bindings.items[i].parameter);
    add_expr(walk, bindings.items[i].domain);
  }
}

static void add_function(Walk *walk, const Function *function) {
  if (!meet(walk, function)) return;
  if (function->callback) add(walk, hash_bytes(0, function->name, strlen(function->name)));
  add_bindings(walk, function->parameters);
  add_expr(walk, function->body.expr);
}

static void add_expr(Walk *walk, const Expr *expr) {
  if (!meet(walk, expr)) return;
  const ExprHead *head = &expr->head;
  add(walk, head->op);
  add(walk, head->fold);
  add(walk, head->from_right);
  add(walk, head->type);
  add(walk, head->capacity);
  if (head->constant) add_words(walk, head->constant, expr_words(expr));
  if (head->variable) add(walk, head->variable->index);
  add_expr(walk, head->parameter);
  add_table(walk, head->table);
  add_table(walk, head->second_table);
  add_function(walk, head->function);
  add(walk, expr->count);
  for (size_t i = 0; i < expr->count; i++) add_expr(walk, expr->operands[i]);
}

static void add_clauses(Walk *walk, Clauses clauses) {
  add(walk, clauses.count);
  for (size_t i = 0; i < clauses.count; i++) add_expr(walk, clauses.items[i].expr);
}

static void add_variables(Walk *walk, const Model *model) {
  add(walk, model->variables.count);
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    add(walk, variable->type);
    add(walk, variable->capacity);
    add(walk, variable->preference);
    add(walk, variable->object ? variable->object->range.first : 0);
    add(walk, variable->object ? variable->object->range.end : 0);
  }
  add_words(walk, model->target.items, model->state_words);
}

static void add_transition(Walk *walk, const Model *model, const Transition *transition) {
  add(walk, transition->forced);
  add_bindings(walk, transition->parameters);
  add_clauses(walk, transition->preconditions);
  add_expr(walk, transition->cost.expr);
  for (size_t i = 0; i < transition->effect_count; i++) {
    walk->effects[transition->effects[i].variable->index] = transition->effects[i].value.expr;
  }
  for (size_t i = 0; i < model->variables.count; i++) {
    add_expr(walk, walk->effects[i]);
    walk->effects[i] = NULL;
  }
}

static void add_side(Walk *walk, const Model *model, DominanceSide side) {
  add(walk, side.transition);
  size_t count = model->transitions.items[side.transition].parameters.count;
  for (size_t i = 0; i < count; i++) add_expr(walk, side.arguments[i]);
}

static void add_model(Walk *walk, const Model *model) {
  add(walk, model->cost_type);
  add(walk, model->reduce);
  add_variables(walk, model);
  add(walk, model->transitions.count);
  for (size_t i = 0; i < model->transitions.count; i++) {
    add_transition(walk, model, &model->transitions.items[i]);
  }
  add_clauses(walk, (Clauses){model->constraints.items, model->constraints.count});
  add_clauses(walk, (Clauses){model->dual_bounds.items, model->dual_bounds.count});
  add(walk, model->base_cases.count);
  for (size_t i = 0; i < model->base_cases.count; i++) {
    add_clauses(walk, model->base_cases.items[i].conditions);
    add_expr(walk, model->base_cases.items[i].cost.expr);
  }
  for (size_t i = 0; i < model->dominances.count; i++) {
    const Dominance *rule = &model->dominances.items[i];
    add_bindings(walk, rule->parameters);
    add_side(walk, model, rule->dominating);
    add_side(walk, model, rule->dominated);
    add_clauses(walk, rule->conditions);
  }
}

bool model_fingerprint(const Model *model, const Expr *const *extras, size_t extra_count,
                       Word *fingerprint, bm_error *error) {
  Walk walk = {.effects = (const Expr **)calloc(model->variables.count + 1, sizeof(const Expr *))};
  if (!walk.effects) return out_of_memory(error);
  add_model(&walk, model);
  for (size_t i = 0; i < extra_count; i++) add_expr(&walk, extras[i]);
  *fingerprint = walk.hash;
  map_free(&walk.numbers);
  free((void *)walk.effects);
  return !walk.failed || out_of_memory(error);
}
