/* Parameters, expressions and conditions, wherever they occur in the files. */
#include <string.h>

#include "base/nearest.h"
#include "dypdl/loader.h"

static const Expr *load_domain(Loader *loader, const Node *node, bool over_sets) {
  const char *name = load_name(loader, node);
  if (!name) return NULL;
  const Object *object = bm_model_find_object(loader->model, name);
  if (object) return object->members;
  const Variable *variable = bm_model_find_variable(loader->model, name);
  if (variable && variable->type == BM_SET && over_sets) return variable->expr;
  (void)REJECT(loader, node, "%s is not an object type%s", node_excerpt(node).text,
               over_sets ? " or a set variable" : ", which a parameter here must range over");
  unsigned parts = 1U << BM_OBJECTS | (over_sets ? 1U << BM_VARIABLES : 0);
  if (!variable) error_suggest(loader->error, bm_model_nearest_name(loader->model, parts, name));
  return NULL;
}

static bool load_parameter(Loader *loader, const Node *node, bool over_sets, Parameters *list) {
  static const char *const keys[] = {"name", "object", NULL};
  if (!expect_map(loader, node, "a parameter", keys)) return false;
  const char *name = load_name(loader, required(loader, node, "name"));
  if (!name) return false;
  if (list->count == PARAMETER_LIMIT) {
    return REJECT(loader, node, "the parameters pass the limit of %d", PARAMETER_LIMIT);
  }
  for (size_t i = 0; i < list->count; i++) {
    if (strcmp(list->bindings[i].parameter->head.name, name) != 0) continue;
    return REJECT(loader, node, "two parameters are named %s", excerpt(name, strlen(name)).text);
  }
  const Expr *domain = load_domain(loader, required(loader, node, "object"), over_sets);
  if (!domain) return false;
  const Expr *parameter = bm_expr_parameter(loader->model, name, loader->error);
  if (!placed(loader, node, parameter)) return false;
  list->bindings[list->count] = (Binding){parameter, domain};
  list->scopes[list->count] = (Scope){parameter, domain->head.capacity, false, list->scope};
  list->scope = &list->scopes[list->count++];
  return true;
}

bool load_parameters(Loader *loader, const Node *map, const char *key, bool over_sets,
                     Parameters *parameters) {
  const Node *list = optional_list(loader, map, key);
  for (size_t i = 0; list && i < list->count; i++) {
    if (!load_parameter(loader, &list->items[i], over_sets, parameters)) return false;
  }
  return list;
}

static int compare_names(const void *a, const void *b) {
  return strcmp(((const Binding *)a)->parameter->head.name,
                ((const Binding *)b)->parameter->head.name);
}

void sort_bindings(Binding *bindings, size_t count) {
  qsort(bindings, count, sizeof *bindings, compare_names);
}

/* YAML has spellings that expressions lack, such as `True`, `0x10` and `.inf`. */
static bool is_yaml_literal(const Node *node, bm_type type) {
  if (node->kind == BM_NODE_BOOL) return type == BM_BOOL;
  if (type == BM_BOOL || type == BM_SET) return false;
  return node->kind == BM_NODE_INTEGER ||
         (node->kind == BM_NODE_REAL && type == BM_REAL && strchr(node->text, '.'));
}

static bool load_text(Loader *loader, const Node *node, bm_type type, PrefixText *source,
                      Clause *clause) {
  if (!node) return false;
  if (!node_is_scalar(node) || !node->count) {
    reject_kind(loader, node, "an expression");
    if (node->count) {
      error_append(loader->error, "%s",
                   type == BM_SET ? "; a set is written in quotes, as \"{0 2 : 5}\""
                                  : "; quote it if it holds a colon, a comma or a square bracket");
    }
    return false;
  }
  clause->place = place_of(loader, node);
  if (is_yaml_literal(node, type)) {
    bm_value value;
    if (!load_value(loader, node, type, 0, &value)) return false;
    clause->expr = bm_expr_constant(loader->model, value, loader->error);
    return placed(loader, node, clause->expr);
  }
  source->text = node->text;
  clause->expr = prefix_read(loader->model, source, type, loader->error);
  if (clause->expr) return true;
  /* In a long expression, show the part around the fault. */
  size_t start = node->count > 80 && source->fault > 30 ? source->fault - 30 : 0;
  while ((node->text[start] & 0xC0) == 0x80) start++;
  error_append(loader->error, "\n  in %s%s", start ? "..." : "",
               excerpt(node->text + start, node->count - start).text);
  error_locate(loader->error, document_place_within(loader->file, node, source->fault));
  return false;
}

bool load_expression(Loader *loader, const Node *node, bm_type type, const Scope *scope,
                     Clause *clause) {
  return load_text(loader, node, type, &(PrefixText){.scope = scope}, clause);
}

bool load_cost(Loader *loader, const Node *node, const Scope *scope, bool may_read_cost,
               Clause *clause) {
  PrefixText source = {.scope = scope, .may_read_cost = may_read_cost};
  loader->costs_read++;
  if (load_text(loader, node, loader->model->cost_type, &source, clause)) return true;
  loader->failed_in_cost = loader->error->kind == BM_ERROR_INPUT;
  return false;
}

bool load_condition(Loader *loader, const Node *node, const Scope *scope, Clause *clause) {
  static const char *const keys[] = {"condition", "forall", NULL};
  if (node->kind != BM_NODE_MAP) return load_expression(loader, node, BM_BOOL, scope, clause);
  Parameters forall = {.scope = scope};
  if (!expect_map(loader, node, "a condition", keys) ||
      !load_parameters(loader, node, "forall", true, &forall) ||
      !load_expression(loader, required(loader, node, "condition"), BM_BOOL, forall.scope,
                       clause)) {
    return false;
  }
  for (size_t i = forall.count; clause->expr && i--;) {
    clause->expr = bm_expr_reduce(loader->model, BM_OP_AND, forall.bindings[i].parameter,
                                  forall.bindings[i].domain, clause->expr, loader->error);
  }
  return placed(loader, node, clause->expr);
}

bool load_conditions(Loader *loader, const Node *list, const Scope *scope, Clauses *clauses) {
  if (!list) return false;
  if (!VECTOR_RESERVE(&loader->conditions, 2 * (size_t)list->count + 1)) {
    return out_of_memory(loader->error);
  }
  Clause *guards = loader->conditions.items;
  Clause *others = guards + list->count;
  size_t guard_count = 0;
  for (size_t i = 0; i < list->count; i++) {
    Clause *clause = &others[i - guard_count];
    if (!load_condition(loader, &list->items[i], scope, clause)) return false;
    if (is_static_guard(clause->expr, scope)) guards[guard_count++] = *clause;
  }
  memmove(guards + guard_count, others, (list->count - guard_count) * sizeof *others);
  *clauses = (Clauses){guards, list->count};
  return true;
}
