#include "engine/print_model.h"

#include "model/print.h"
#include "model/typing.h"
#include "model/value.h"

enum { LONGEST_EXPR = 1500, MOST_CELLS = 40 };

static void line(Text *text, const char *label, const Expr *expr) {
  if (!expr) return;
  text_format(text, "%s ", label);
  print_expr(text, expr, BM_PREFIX, LONGEST_EXPR);
  text_format(text, "\n");
}

static void lines(Text *text, const char *label, Clauses clauses) {
  for (size_t i = 0; i < clauses.count; i++) line(text, label, clauses.items[i].expr);
}

static void print_bindings(Text *text, Bindings bindings) {
  for (size_t i = 0; i < bindings.count; i++) {
    text_format(text, "  over %s", bindings.items[i].parameter->head.name);
    line(text, " in", bindings.items[i].domain);
  }
}

static void print_table(Text *text, const Table *table) {
  text_format(text, "table %s", table->name);
  for (size_t i = 0; !table->sparse && i < table->rank; i++) {
    text_format(text, "[%zu..%zu]", table->ranges[i].first, table->ranges[i].end - 1);
  }
  text_format(text, ", %s%s:", type_phrase(table->type), table->sparse ? ", sparse" : "");
  size_t count = bm_table_entry_count(table);
  for (size_t i = 0; i < count && i < MOST_CELLS; i++) {
    bm_entry entry;
    bm_table_entry(table, i, &entry);
    text_format(text, " ");
    for (size_t k = 0; table->sparse && k < entry.count; k++) {
      text_format(text, "[%zu]", (size_t)entry.indices[k]);
    }
    print_value(text, table->type, table->capacity, table_entry(table, entry.indices, entry.count));
  }
  text_format(text, "%s\n", count > MOST_CELLS ? " ..." : "");
}

static void print_data(Text *text, const Model *model) {
  static const char *const PREFERENCES[] = {"", ", less is better", ", greater is better"};
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    text_format(text, "variable %s, %s", variable->name, type_phrase(variable->type));
    const Object *object = variable->object;
    if (object) text_format(text, " of %zu..%zu", object->range.first, object->range.end - 1);
    text_format(text, "%s\n", PREFERENCES[variable->preference]);
  }
  text_format(text, "target ");
  print_state(text, model, model->target.items);
  text_format(text, "\n");
  for (size_t i = 0; i < model->tables.count; i++) print_table(text, model->tables.items[i]);
  for (size_t i = 0; i < model->functions.count; i++) {
    const Function *function = model->functions.items[i];
    text_format(text, "%s %s\n", function->callback ? "extern" : "function", function->name);
    print_bindings(text, function->parameters);
    line(text, "  body", function->body.expr);
  }
}

static void print_transition(Text *text, const Transition *transition) {
  text_format(text, "transition %s%s\n", transition->name, transition->forced ? ", forced" : "");
  print_bindings(text, transition->parameters);
  lines(text, "  when", transition->preconditions);
  for (size_t i = 0; i < transition->effect_count; i++) {
    text_format(text, "  %s", transition->effects[i].variable->name);
    line(text, " :=", transition->effects[i].value.expr);
  }
  line(text, "  cost", transition->cost.expr);
}

static void print_side(Text *text, const Model *model, const char *label, DominanceSide side) {
  const Transition *transition = &model->transitions.items[side.transition];
  text_format(text, "  %s %s\n", label, transition->name);
  for (size_t i = 0; i < transition->parameters.count; i++) line(text, "   ", side.arguments[i]);
}

void print_model(Text *text, const RandomModel *random) {
  const Model *model = random->model;
  text_format(text, "reduce %s; the cost is %s\n", op_name(model->reduce),
              type_phrase(model->cost_type));
  print_data(text, model);
  for (size_t i = 0; i < model->transitions.count; i++) {
    print_transition(text, &model->transitions.items[i]);
  }
  for (size_t i = 0; i < model->dominances.count; i++) {
    const Dominance *rule = &model->dominances.items[i];
    text_format(text, "dominance\n");
    print_bindings(text, rule->parameters);
    print_side(text, model, "of", rule->dominating);
    print_side(text, model, "above", rule->dominated);
    lines(text, "  when", rule->conditions);
  }
  lines(text, "constraint", (Clauses){model->constraints.items, model->constraints.count});
  for (size_t i = 0; i < model->base_cases.count; i++) {
    line(text, "base case, cost", model->base_cases.items[i].cost.expr);
    lines(text, "  when", model->base_cases.items[i].conditions);
  }
  lines(text, "bound", (Clauses){model->dual_bounds.items, model->dual_bounds.count});
  line(text, "extra bound", random->extra_bound.expr);
  for (size_t i = 0; i < RANDOM_PROBES; i++) line(text, "probe", random->probes[i].clause.expr);
}
