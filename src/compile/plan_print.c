/* A plan as text, for `explain`. */
#include "compile/plan.h"
#include "model/print.h"

enum { LINE_LIMIT = 600 };

static void print_line(Text *text, size_t indent, const char *before, const char *name,
                       const char *between, const Expr *expr) {
  text_format(text, "%*s%s%s%s", (int)(2 * indent), "", before, name, between);
  print_expr(text, expr, BM_INFIX, LINE_LIMIT);
  text_format(text, "\n");
}

static void print_condition(Text *text, size_t indent, const Expr *condition) {
  if (!is_word(condition, true)) print_line(text, indent, "only if ", "", "", condition);
}

/* Returns the indentation within. */
static size_t print_nest(Text *text, const Nest *nest) {
  print_condition(text, 1, nest->guard);
  for (size_t i = 0; i < nest->depth; i++) {
    const Level *level = &nest->levels[i];
    print_line(text, i + 1, "for ", level->symbol->head.name, " in ", level->domain);
    print_condition(text, i + 2, level->guard);
  }
  return nest->depth + 1;
}

static void print_assessment(Text *text, size_t indent, const Assessment *assessment) {
  print_condition(text, indent, assessment->constraint);
  for (size_t i = 0; i < assessment->estimates.count; i++) {
    print_line(text, indent, "estimate ", "", "", assessment->estimates.items[i]);
  }
  for (size_t i = 0; i < assessment->bounds.count; i++) {
    print_line(text, indent, "bound ", "", "", assessment->bounds.items[i]);
  }
}

static void print_step(Text *text, const Step *step, const Model *model, const Request *request) {
  const Transition *transition = step->transition;
  text_format(text, "%stransition %s", transition->forced ? "forced " : "", transition->name);
  if (step->move_count != transition->move_count) {
    text_format(text, " and the next %u, as one loop", step->move_count - 1);
  }
  text_format(text, ":\n");
  size_t indent = print_nest(text, &step->nest);
  if (!request->without_costs) print_line(text, indent, "cost ", "", "", step->cost);
  print_assessment(text, indent, &step->assessment);
  for (size_t i = 0; i < model->variables.count; i++) {
    if (!step->values[i]) continue;
    print_line(text, indent, "", model->variables.items[i]->name, " := ", step->values[i]);
  }
}

void plan_print(Text *text, const Plan *plan, const Model *model, const Request *request) {
  for (size_t i = 0; i < model->base_cases.count; i++) {
    text_format(text, "base case:\n");
    print_condition(text, 1, plan->bases[i].condition);
    print_line(text, 1, "cost ", "", "", plan->bases[i].cost);
  }
  for (size_t i = 0; i < plan->step_count; i++) print_step(text, &plan->steps[i], model, request);
  for (size_t i = 0; i < plan->arcs_count; i++) {
    text_format(text, "transition dominance:\n");
    size_t indent = print_nest(text, &plan->arcs[i].nest);
    print_line(text, indent, "move ", "", "", plan->arcs[i].dominating);
    print_line(text, indent, "drops move ", "", "", plan->arcs[i].dominated);
  }
  if (!plan->assesses_apart) return;
  text_format(text, "each successor:\n");
  print_assessment(text, 1, &plan->assessment);
}
