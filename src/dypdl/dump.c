/* A model's functions, transitions, conditions and bounds as YAML, and the two files as a whole. */
#include <stdio.h>
#include <string.h>

#include "bellman/dypdl.h"
#include "dypdl/forms.h"
#include "dypdl/node.h"
#include "dypdl/writer.h"

/* An expression is written apart first, to see whether it needs quotes. */
typedef struct Scalar {
  Text text;
  Text *file;
} Scalar;

static void check_file_size(Writer *writer, const Text *file) {
  if (file->bytes.count <= FILE_SIZE_LIMIT) return;
  writer_refuse(writer, "this model within the limit of %d MiB for a file", FILE_SIZE_LIMIT >> 20);
}

static void open_scalar(Writer *writer, Scalar *scalar, const char *lead) {
  write_text(writer, lead);
  *scalar = (Scalar){.file = writer->out};
  writer->out = &scalar->text;
}

static void close_scalar(Writer *writer, Scalar *scalar) {
  bool whole = has_room(writer);
  writer->out = scalar->file;
  if (whole) write_string(writer, text_string(&scalar->text));
  check_file_size(writer, writer->out);
  write_text(writer, "\n");
  text_free(&scalar->text);
}

static void write_clause(Writer *writer, const char *lead, Clause clause) {
  Scalar scalar;
  writer->place = clause.place;
  open_scalar(writer, &scalar, lead);
  write_expression(writer, clause.expr);
  close_scalar(writer, &scalar);
}

/* A condition that is false, though no loader can tell. */
static void write_never(Writer *writer, const char *lead) {
  Scalar scalar;
  open_scalar(writer, &scalar, lead);
  text_format(writer->out, "(> %s 0)", zero_name(writer));
  close_scalar(writer, &scalar);
}

static bool is_everything(const Expr *domain) {
  size_t capacity = domain->head.capacity;
  return domain->head.op == BM_OP_CONSTANT &&
         bitset_count(domain->head.constant, bitset_words(capacity)) == capacity;
}

/* The least member that a set variable can hold. */
static size_t first_member(const Expr *domain) {
  return domain->head.op == BM_OP_VARIABLE ? domain->head.variable->object->range.first : 0;
}

/* Whether YAML's `object` can say the domain with no further condition. */
static bool is_plain_domain(const Expr *domain) {
  return domain->head.op == BM_OP_VARIABLE ? !first_member(domain) : is_everything(domain);
}

static const char *domain_name(Writer *writer, Binding binding) {
  const ExprHead *head = &binding.domain->head;
  return head->op == BM_OP_VARIABLE ? name_of(writer, head->variable)
                                    : object_name_of(writer, binding);
}

static void write_binding(Writer *writer, const char *lead, const char *name, const char *object) {
  text_format(writer->out, "%s{name: ", lead);
  write_string(writer, name);
  write_text(writer, ", object: ");
  write_string(writer, object);
  write_text(writer, "}");
}

/* Brings a parameter into scope. */
static void enter(Writer *writer, Bound *bound, const Expr *parameter, const char *wish,
                  size_t limit) {
  *bound = (Bound){parameter, new_parameter_name(writer, wish), limit, .outer = writer->scope};
  writer->scope = bound;
}

static bool is_forall(const Expr *expr) {
  return expr->head.op == BM_OP_REDUCE && expr->head.fold == BM_OP_AND &&
         is_plain_domain(expr->operands[0]) && expr->operands[1]->reads;
}

/* A function that is written in place may drop the arguments that read the state. */
static bool shows_state(const Expr *expr) {
  if (!expr->reads) return false;
  if (expr->head.op == BM_OP_VARIABLE) return true;
  if (expr->head.op == BM_OP_CALL) {
    const Expr *body = expr->head.function->body.expr;
    return !body || body->reads;
  }
  size_t first = 0;
  while (first < expr->count && !expr->operands[first]->reads) first++;
  return first < expr->count && shows_state(expr->operands[first]);
}

/* Whether folding constants might give the condition this value. */
static bool may_fold_to(const Expr *condition, bool value) {
  bm_op op = condition->head.op;
  if (op == BM_OP_NOT) return may_fold_to(condition->operands[0], !value);
  if (condition->count == 2 && condition->operands[0] == condition->operands[1]) return true;
  if ((op != BM_OP_AND && op != BM_OP_OR) || condition->size > EXPRESSION_SIZE_LIMIT) {
    return !shows_state(condition);
  }
  bool one_decides = value == (op == BM_OP_OR);
  for (size_t i = 0; i < condition->count; i++) {
    if (may_fold_to(condition->operands[i], value) == one_decides) return one_decides;
  }
  return !one_decides;
}

/* An item of a list of conditions. A loader refuses a constraint or a base condition that it can
 * see is false, so `may_be_false` hides such a one. */
static void write_condition(Writer *writer, const char *indent, Clause clause, bool may_be_false) {
  const Bound *outer = writer->scope;
  Bound bounds[PARAMETER_LIMIT];
  text_format(writer->out, "%s- ", indent);
  size_t count = 0;
  for (; count < PARAMETER_LIMIT && is_forall(clause.expr);
       clause.expr = clause.expr->operands[1]) {
    const Expr *parameter = clause.expr->head.parameter;
    const Expr *domain = clause.expr->operands[0];
    enter(writer, &bounds[count], parameter, parameter->head.name, domain->head.capacity);
    write_binding(writer, count ? ", " : "forall: [", writer->scope->name,
                  domain_name(writer, (Binding){parameter, domain}));
    count++;
  }
  if (count) text_format(writer->out, "]\n%s  condition: ", indent);
  bool hidden = may_be_false && may_fold_to(clause.expr, false);
  Scalar scalar;
  writer->place = clause.place;
  open_scalar(writer, &scalar, "");
  if (hidden) text_format(writer->out, "(or (> %s 0) ", zero_name(writer));
  write_expression(writer, clause.expr);
  if (hidden) write_text(writer, ")");
  close_scalar(writer, &scalar);
  writer->scope = outer;
}

/* Writes a list's title before its first item. */
static void entitle(Writer *writer, const char **title) {
  write_text(writer, *title);
  *title = "";
}

/* The condition that keeps a parameter within its domain. */
static void write_membership(Writer *writer, const char **title, const Bound *bound,
                             const Expr *domain) {
  entitle(writer, title);
  Scalar scalar;
  open_scalar(writer, &scalar, "      - ");
  write_text(writer, first_member(domain) ? "(>= " : "(is_in ");
  write_expression(writer, bound->parameter);
  write_text(writer, " ");
  if (first_member(domain)) {
    text_format(writer->out, "%zu", first_member(domain));
  } else {
    write_expression(writer, domain);
  }
  write_text(writer, ")");
  close_scalar(writer, &scalar);
}

static void write_conditions(Writer *writer, const char **title, Clauses conditions,
                             bool may_be_false) {
  for (size_t i = 0; i < conditions.count; i++) {
    entitle(writer, title);
    write_condition(writer, "      ", conditions.items[i], may_be_false);
  }
}

static void write_name(Writer *writer, const char *lead, const char *name) {
  write_text(writer, lead);
  write_string(writer, name);
  write_text(writer, "\n");
}

static void write_function(Writer *writer, const Function *function) {
  Bound bounds[PARAMETER_LIMIT];
  size_t count = function->parameters.count;
  write_name(writer, "  - name: ", name_of(writer, function));
  text_format(writer->out, "    type: %s\n", type_keyword(function->type));
  name_function_parameters(writer, function, bounds);
  for (size_t i = 0; i < count; i++) {
    write_binding(writer, i ? ", " : "    parameters: [", bounds[i].name,
                  domain_name(writer, function->parameters.items[i]));
  }
  if (count) write_text(writer, "]\n");
  writer->scope = count ? &bounds[count - 1] : NULL;
  write_clause(writer, "    expression: ", function->body);
  writer->scope = NULL;
}

/* A rule must find every grounding that it names, so none may be dropped at load. */
static bool must_keep_groundings(const Model *model, const Transition *transition) {
  bool named = false;
  for (size_t i = 0; i < model->dominances.count; i++) {
    const Dominance *rule = &model->dominances.items[i];
    named |= &model->transitions.items[rule->dominating.transition] == transition ||
             &model->transitions.items[rule->dominated.transition] == transition;
  }
  return named;
}

static void write_transition(Writer *writer, const Transition *transition, const char *name) {
  Bound bounds[PARAMETER_LIMIT];
  Bindings parameters = transition->parameters;
  bool keep_groundings = must_keep_groundings(writer->model, transition);
  writer->place = transition->place;
  write_name(writer, "  - name: ", name);
  for (size_t i = 0; i < parameters.count; i++) {
    Binding binding = parameters.items[i];
    enter(writer, &bounds[i], binding.parameter, binding.parameter->head.name,
          binding.domain->head.capacity);
    bounds[i].veiled = keep_groundings && !is_plain_domain(binding.domain);
    write_binding(writer, i ? ", " : "    parameters: [", bounds[i].name,
                  domain_name(writer, binding));
  }
  if (parameters.count) write_text(writer, "]\n");
  if (transition->forced) write_text(writer, "    forced: true\n");
  const char *title = "    preconditions:\n";
  for (size_t i = 0; i < parameters.count; i++) {
    const Expr *domain = parameters.items[i].domain;
    if (!is_plain_domain(domain)) write_membership(writer, &title, &bounds[i], domain);
  }
  write_conditions(writer, &title, transition->preconditions, keep_groundings);
  if (transition->effect_count) write_text(writer, "    effect:\n");
  for (size_t i = 0; i < transition->effect_count; i++) {
    write_text(writer, "      ");
    write_string(writer, name_of(writer, transition->effects[i].variable));
    write_clause(writer, ": ", transition->effects[i].value);
  }
  writer->may_read_cost = true;
  write_clause(writer, "    cost: ", transition->cost);
  writer->may_read_cost = false;
  writer->scope = NULL;
}

/* Each argument gets a parameter, named so that they sort into the transition's order. Where the
 * argument is a constant, or a parameter used before, a condition will make the two equal. */
static void write_side(Writer *writer, const char *lead, DominanceSide side, const char *name,
                       Bound *bounds) {
  Bindings parameters = writer->model->transitions.items[side.transition].parameters;
  text_format(writer->out, "%s: {name: ", lead);
  write_string(writer, name);
  for (size_t i = 0; i < parameters.count; i++) {
    const Expr *argument = side.arguments[i];
    bool is_new = argument->head.op == BM_OP_PARAMETER && !find_bound(writer->scope, argument);
    char wish[32];
    snprintf(wish, sizeof wish, "%s%0*zu", lead, parameters.count < 10 ? 1 : 2, i + 1);
    const Expr *domain = parameters.items[i].domain;
    enter(writer, &bounds[i], is_new ? argument : NULL,
          is_new && parameters.count == 1 ? argument->head.name : wish, domain->head.capacity);
    write_binding(writer, i ? ", " : ", parameters: [", bounds[i].name,
                  object_name_of(writer, parameters.items[i]));
  }
  write_text(writer, parameters.count ? "]}\n" : "}\n");
}

static void write_equalities(Writer *writer, const char **title, DominanceSide side,
                             const Bound *bounds) {
  for (size_t i = 0; i < writer->model->transitions.items[side.transition].parameters.count; i++) {
    if (bounds[i].parameter) continue;
    entitle(writer, title);
    Scalar scalar;
    open_scalar(writer, &scalar, "      - ");
    text_format(writer->out, "(= %s ", bounds[i].name);
    write_expression(writer, side.arguments[i]);
    write_text(writer, ")");
    close_scalar(writer, &scalar);
  }
}

static void write_dominance(Writer *writer, const Dominance *rule, const char *const *names) {
  Bound bounds[2][PARAMETER_LIMIT] = {0};
  writer->place = rule->place;
  write_text(writer, "  - ");
  write_side(writer, "dominating", rule->dominating, names[rule->dominating.transition], bounds[0]);
  write_text(writer, "    ");
  write_side(writer, "dominated", rule->dominated, names[rule->dominated.transition], bounds[1]);
  const char *title = "    conditions:\n";
  write_equalities(writer, &title, rule->dominating, bounds[0]);
  write_equalities(writer, &title, rule->dominated, bounds[1]);
  for (size_t i = 0; i < rule->parameters.count; i++) {
    Binding binding = rule->parameters.items[i];
    const Bound *bound = find_bound(writer->scope, binding.parameter);
    if (is_everything(binding.domain) && binding.domain->head.capacity >= bound->limit) continue;
    write_membership(writer, &title, bound, binding.domain);
  }
  write_conditions(writer, &title, rule->conditions, false);
  writer->scope = NULL;
}

/* The files need an unforced transition, so a model without one gets one that never applies. */
static void write_transitions(Writer *writer) {
  const Model *model = writer->model;
  const char **names = ARENA_NEW(&writer->arena, const char *, model->transitions.count + 1);
  if (!writer_check_memory(writer, names)) return;
  Map taken = {0};
  bool has_unforced = false;
  write_text(writer, "transitions:\n");
  for (size_t i = 0; i < model->transitions.count; i++) {
    const Transition *transition = &model->transitions.items[i];
    names[i] = new_transition_name(writer, transition->name, &taken);
    write_transition(writer, transition, names[i]);
    has_unforced |= !transition->forced;
  }
  if (!has_unforced) {
    write_name(writer, "  - name: ", new_transition_name(writer, "never", &taken));
    write_never(writer, "    preconditions:\n      - ");
  }
  map_free(&taken);
  if (model->dominances.count) write_text(writer, "transition_dominance:\n");
  for (size_t i = 0; i < model->dominances.count; i++) {
    write_dominance(writer, &model->dominances.items[i], names);
  }
}

static void write_state_rules(Writer *writer) {
  const Model *model = writer->model;
  if (model->constraints.count) write_text(writer, "constraints:\n");
  for (size_t i = 0; i < model->constraints.count; i++) {
    write_condition(writer, "  ", model->constraints.items[i], true);
  }
  write_text(writer, "base_cases:\n");
  if (!model->base_cases.count) write_never(writer, "  - conditions:\n      - ");
  for (size_t i = 0; i < model->base_cases.count; i++) {
    const BaseCase *base = &model->base_cases.items[i];
    const char *title = "    conditions:\n";
    write_clause(writer, "  - cost: ", base->cost);
    write_conditions(writer, &title, base->conditions, true);
    if (*title) write_text(writer, "    conditions: []\n");
  }
  if (model->dual_bounds.count) write_text(writer, "dual_bounds:\n");
  for (size_t i = 0; i < model->dual_bounds.count; i++) {
    write_clause(writer, "  - ", model->dual_bounds.items[i]);
  }
}

/* Writes from the end to the start, since expressions find what must be declared. */
static void write_domain(Writer *writer, Text *domain) {
  const Model *model = writer->model;
  Text rules = {0};
  Text functions = {0};
  writer->out = &rules;
  write_transitions(writer);
  write_state_rules(writer);
  writer->out = &functions;
  for (size_t i = 0; i < model->functions.count; i++) {
    const Function *function = model->functions.items[i];
    if (function->body.expr && !(function->body.expr->reads & READS_EXTERN)) {
      write_function(writer, function);
    }
  }
  if (writer->zero) {
    write_name(writer, "  - name: ", writer->zero);
    write_text(writer, "    type: element\n    expression: \"0\"\n");
  }
  writer->out = domain;
  const char *reduce = model->reduce == BM_OP_ADD ? "sum" : operator_keyword(model->reduce);
  text_format(domain, "cost_type: %s\nreduce: %s\n", type_keyword(model->cost_type),
              model->reduce == BM_OP_MULTIPLY ? "product" : reduce);
  write_declarations(writer);
  if (functions.bytes.count) write_text(writer, "state_functions:\n");
  write_text(writer, text_string(&functions));
  write_text(writer, text_string(&rules));
  writer_check_memory(writer, !rules.failed && !functions.failed);
  text_free(&rules);
  text_free(&functions);
}

/* Fills two zeroed texts, which are to be freed even on failure. */
static bool write_model(const Model *model, Text *domain, Text *problem, bm_error *error) {
  Writer writer = {.model = model, .error = error};
  choose_names(&writer);
  find_parameter_uses(&writer);
  write_domain(&writer, domain);
  writer.out = problem;
  writer.place = (bm_place){0};
  if (!writer.failed) write_problem(&writer);
  writer_check_memory(&writer, !domain->failed && !problem->failed);
  check_file_size(&writer, domain);
  check_file_size(&writer, problem);
  arena_free(&writer.arena);
  map_free(&writer.taken);
  map_free(&writer.names);
  map_free(&writer.uses);
  map_free(&writer.largest_entries);
  VECTOR_FREE(&writer.added_objects);
  return !writer.failed;
}

bool bm_dypdl_dump(const bm_model *model, char **domain, char **problem, bm_error *error) {
  Text texts[2] = {0};
  if (write_model(model, &texts[0], &texts[1], error)) {
    *domain = texts[0].bytes.items;
    *problem = texts[1].bytes.items;
    return true;
  }
  text_free(&texts[0]);
  text_free(&texts[1]);
  return false;
}
