/* Expressions of any form. Unless the generator takes a risk, an element or a set stays within its
 * object and no divisor is 0, so that most states can be expanded. */
#include "support/generator.h"

enum { MOST_OPERANDS = 40 };

static const Expr *over(Generator *g, bm_op op, Sort sort, size_t count, int depth) {
  const Expr *operands[MOST_OPERANDS];
  for (size_t i = 0; i < count; i++) operands[i] = random_expr(g, sort, depth);
  ExprHead head = {.op = op, .from_right = chance(g, 30)};
  return build_make(g->model, head, operands, count);
}

static const Expr *chain(Generator *g, bm_op op, Sort sort, int depth) {
  return over(g, op, sort, chance(g, 70) ? 2 : 3 + below(g, 2), depth);
}

static const Expr *mixed(Generator *g, bm_op op, Sort left, Sort right, int depth) {
  const Expr *first = random_expr(g, left, depth);
  return build_binary(g->model, op, first, random_expr(g, right, depth));
}

bm_op random_comparison(Generator *g) {
  return ONE_OF(g, BM_OP_LE, BM_OP_LE, BM_OP_LT, BM_OP_GE, BM_OP_GE, BM_OP_GT, BM_OP_NE, BM_OP_EQ);
}

bm_op random_fold(Generator *g, bm_type type) {
  switch (type) {
  case BM_BOOL: return ONE_OF(g, BM_OP_AND, BM_OP_AND, BM_OP_OR);
  case BM_SET:
    return ONE_OF(g, BM_OP_UNION, BM_OP_UNION, BM_OP_INTERSECTION, BM_OP_SYMMETRIC_DIFFERENCE);
  case BM_ELEMENT:
    return risky(g) ? ONE_OF(g, BM_OP_ADD, BM_OP_MULTIPLY) : ONE_OF(g, BM_OP_MIN, BM_OP_MAX);
  default: break;
  }
  bool can_multiply = type == BM_REAL || g->risk || member_count(g->model->objects.items[0]) < 6;
  if (can_multiply && chance(g, 6)) return BM_OP_MULTIPLY;
  return ONE_OF(g, BM_OP_ADD, BM_OP_ADD, BM_OP_ADD, BM_OP_MIN, BM_OP_MAX);
}

const Expr *guard_reduction(Generator *g, Sort sort, const Expr *set, const Expr *reduction) {
  bm_op fold = reduction->head.fold;
  if ((fold != BM_OP_MIN && fold != BM_OP_MAX) || risky(g)) return reduction;
  const Expr *otherwise = random_constant(g, sort);
  return APPLY(g->model, IF, APPLY(g->model, IS_EMPTY, set), otherwise, reduction);
}

const Expr *random_lookup(Generator *g, Sort sort, int depth) {
  static const size_t RANKS[] = {0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 4};
  size_t rank = RANDOM_ITEM(&g->random, RANKS);
  const Object *objects[4] = {0};
  const Expr *indices[4] = {0};
  for (size_t i = 0; i < rank; i++) {
    objects[i] = random_object(g);
    indices[i] = random_expr(g, MEMBER_OF(objects[i]), depth);
  }
  return build_lookup(g->model, random_table(g, sort, objects, rank), indices, rank);
}

static const Expr *table_reduction(Generator *g, Sort sort, int depth) {
  static const size_t RANKS[] = {1, 1, 1, 2, 2, 2, 3, 4};
  size_t rank = RANDOM_ITEM(&g->random, RANKS);
  const Object *objects[4];
  const Expr *indices[4];
  size_t repeats = g->repeats;
  for (size_t i = 0; i < rank; i++) {
    objects[i] = random_object(g);
    bool is_set = can_loop(g, objects[i]) && chance(g, rank == 1 ? 95 : 60);
    indices[i] = random_expr(g, (Sort){is_set ? BM_SET : BM_ELEMENT, objects[i]}, depth);
    if (is_set) g->repeats *= member_count(objects[i]);
  }
  g->repeats = repeats;
  ExprHead head = {.op = BM_OP_TABLE_REDUCE, .fold = random_fold(g, sort.type)};
  head.table = random_table(g, sort, objects, rank);
  const Expr *reduction = build_make(g->model, head, indices, rank);
  const Expr *guarded = reduction;
  for (size_t i = 0; i < rank; i++) {
    if (indices[i]->head.type != BM_SET ||
        guard_reduction(g, sort, indices[i], reduction) == reduction)
      continue;
    guarded = APPLY(g->model, IF, APPLY(g->model, NOT, APPLY(g->model, IS_EMPTY, indices[i])),
                    guarded, random_constant(g, sort));
  }
  return guarded;
}

static const Expr *reduction(Generator *g, Sort sort, int depth) {
  const Object *object = random_object(g);
  if (!can_loop(g, object)) return NULL;
  const Expr *set = random_expr(g, SET_OF(object), depth);
  const Expr *outer = chance(g, 25) ? random_parameter(g, object) : NULL;
  const Expr *parameter = open_loop(g, object);
  if (outer) parameter = g->parameters[g->parameter_count - 1] = outer; /* it is shadowed */
  const Expr *body = random_expr(g, sort, depth);
  close_loop(g);
  const Expr *reduced = build_reduce(g->model, random_fold(g, sort.type), parameter, set, body);
  return guard_reduction(g, sort, set, reduced);
}

static const Object *object_with_members(const Generator *g, const Expr *members) {
  size_t index = 0;
  while (g->model->objects.items[index]->members != members) index++;
  return g->model->objects.items[index];
}

static bool has_sort(const Expr *expr, Sort sort) {
  /* What an element ranges over is not recorded; objects differ in their capacities. */
  return expr->head.type == sort.type && sort.type != BM_ELEMENT &&
         (sort.type != BM_SET || expr->head.capacity == sort.object->range.end);
}

static const Expr *call(Generator *g, Sort sort, int depth) {
  size_t known = g->model->functions.count;
  size_t start = known ? below(g, known) : 0;
  for (size_t k = 0; k < known; k++) {
    const Function *function = g->model->functions.items[(start + k) % known];
    const Expr *body = function->body.expr;
    bool gives_first = function->type == BM_ELEMENT && sort.type == BM_ELEMENT &&
                       sort.object == g->model->objects.items[0];
    if (!(body ? gives_first || has_sort(body, sort) : function->type == sort.type) ||
        (body && g->repeats > 200))
      continue;
    const Expr *arguments[PARAMETER_LIMIT];
    size_t count = body ? function->parameters.count : below(g, 4);
    for (size_t i = 0; i < count; i++) {
      Sort wanted = body ? MEMBER_OF(object_with_members(g, function->parameters.items[i].domain))
                         : random_sort(g);
      arguments[i] = random_expr(g, wanted.type == BM_SET ? CONDITION : wanted, depth);
    }
    return build_make(g->model, (ExprHead){.op = BM_OP_CALL, .function = function}, arguments,
                      count);
  }
  return NULL;
}

static const Expr *choice(Generator *g, Sort sort, Sort other_sort, int depth) {
  const Expr *condition = random_expr(g, CONDITION, depth);
  const Expr *then = random_expr(g, sort, depth);
  const Expr *otherwise = random_expr(g, other_sort, depth);
  return APPLY(g->model, IF, condition, then, otherwise);
}

static const Expr *division(Generator *g, Sort sort, int depth) {
  const Expr *dividend = random_expr(g, sort, depth);
  const Expr *divisor = chance(g, 40) ? small_constant(g, sort.type, 1 + (int64_t)below(g, 8))
                                      : random_expr(g, sort, depth);
  const Expr *quotient =
      build_binary(g->model, ONE_OF(g, BM_OP_DIVIDE, BM_OP_REMAINDER), dividend, divisor);
  if (risky(g) || divisor->head.op == BM_OP_CONSTANT) {
    if (g->risk || *divisor->head.constant) return quotient;
  }
  const Expr *is_zero = APPLY(g->model, EQ, divisor, small_constant(g, sort.type, 0));
  return APPLY(g->model, IF, is_zero, dividend, quotient);
}

/* ---- Elements ---- */

/* Any element at all. */
static const Expr *loose_element(Generator *g, int depth) {
  Sort sort = MEMBER_OF(random_object(g));
  switch (below(g, 5)) {
  case 0: return division(g, sort, depth);
  case 1: {
    const Expr *integer = random_expr(g, NUMBER(BM_INTEGER), depth);
    return APPLY(g->model, TO_ELEMENT, risky(g) ? integer : APPLY(g->model, ABS, integer));
  }
  case 2: return over(g, BM_OP_SUBTRACT, sort, 2, depth);
  case 3: {
    const Expr *element = random_expr(g, sort, depth);
    return build_binary(g->model, ONE_OF(g, BM_OP_ADD, BM_OP_SUBTRACT), element,
                        small_constant(g, BM_ELEMENT, 1));
  }
  default: return chain(g, ONE_OF(g, BM_OP_ADD, BM_OP_MULTIPLY), sort, depth);
  }
}

static const Expr *element_operation(Generator *g, Sort sort, int depth) {
  if (chance(g, 30)) return chain(g, ONE_OF(g, BM_OP_MIN, BM_OP_MAX), sort, depth);
  Model *model = g->model;
  const Expr *loose = loose_element(g, depth);
  if (risky(g)) return loose;
  const Expr *first = build_constant(model, ELEMENT(sort.object->range.first));
  const Expr *last = build_constant(model, ELEMENT(sort.object->range.end - 1));
  switch (below(g, 3)) {
  case 0: return APPLY(model, MIN, APPLY(model, MAX, loose, first), last);
  case 1: return APPLY(model, IF, APPLY(model, IS_IN, loose, sort.object->members), loose, last);
  default:
    return APPLY(
        model, ADD,
        APPLY(model, REMAINDER, loose, build_constant(model, ELEMENT(member_count(sort.object)))),
        first);
  }
}

/* ---- Numbers ---- */

static const Expr *member_constant(Generator *g, const Object *object) {
  return build_constant(g->model, ELEMENT(object->range.first + below(g, member_count(object))));
}

/* Only a list of constants can be sorted ahead of the search. */
static const Expr *listed(Generator *g, Sort sort, bool is_fixed) {
  return is_fixed ? random_constant(g, sort) : random_expr(g, sort, 0);
}

static const Expr *tree_of_edges(Generator *g, Sort sort, const Object *object, int depth) {
  size_t first = object->range.first;
  size_t nodes = member_count(object) < 4 ? member_count(object) : 4;
  const Expr *operands[MOST_OPERANDS] = {random_expr(g, SET_OF(object), depth)};
  if (!risky(g)) {
    const Expr *covered =
        build_constant(g->model, SET(first + nodes, (((Word)1 << nodes) - 1) << first));
    operands[0] = APPLY(g->model, INTERSECTION, operands[0], covered);
  }
  size_t count = 1;
  bool is_fixed = chance(g, 50);
  for (size_t pair = 0; pair < nodes * nodes; pair++) {
    if (pair / nodes >= pair % nodes && pair) continue;
    operands[count++] = build_constant(g->model, ELEMENT(first + pair / nodes));
    operands[count++] = build_constant(g->model, ELEMENT(first + pair % nodes));
    operands[count++] = listed(g, sort, is_fixed);
    operands[count++] = !pair || risky(g) ? listed(g, CONDITION, is_fixed)
                                          : build_constant(g->model, BOOLEAN(true));
  }
  return build_apply(g->model, BM_OP_SPANNING_TREE_OF_EDGES, operands, count);
}

static const Expr *spanning_tree(Generator *g, Sort sort, int depth) {
  const Object *object = random_object(g);
  if (chance(g, 40) || g->repeats * member_count(object) > 100)
    return tree_of_edges(g, sort, object, depth);
  const Object *objects[] = {object, object};
  ExprHead head = {.op = BM_OP_SPANNING_TREE, .table = random_table(g, sort, objects, 2)};
  if (g->risk && chance(g, 50)) head.second_table = random_table(g, CONDITION, objects, 2);
  const Expr *nodes = random_expr(g, SET_OF(object), depth);
  return build_make(g->model, head, &nodes, 1);
}

static const Expr *knapsack(Generator *g, int depth) {
  const Object *object = random_object(g);
  const Expr *operands[MOST_OPERANDS] = {random_expr(g, SET_OF(object), depth)};
  operands[1] = random_expr(g, NUMBER(BM_REAL), depth);
  if (chance(g, 60) && can_loop(g, object)) {
    ExprHead head = {.op = BM_OP_KNAPSACK};
    head.table = random_table(g, random_number_sort(g), &object, 1);
    head.second_table = random_table(g, random_number_sort(g), &object, 1);
    return build_make(g->model, head, operands, 2);
  }
  size_t count = 2;
  bool is_fixed = chance(g, 60);
  for (size_t items = below(g, 10); items > 0; items--) {
    operands[count++] = member_constant(g, chance(g, 10) ? random_object(g) : object);
    operands[count++] = listed(g, NUMBER(BM_REAL), is_fixed);
    operands[count++] = listed(g, NUMBER(BM_REAL), is_fixed);
  }
  return build_apply(g->model, BM_OP_KNAPSACK_OF_ITEMS, operands, count);
}

static const Expr *rounded(Generator *g, int depth) {
  return over(g, ONE_OF(g, BM_OP_CEIL, BM_OP_FLOOR, BM_OP_ROUND, BM_OP_TRUNC), NUMBER(BM_REAL), 1,
              depth);
}

static const Expr *integer_operation(Generator *g, int depth) {
  switch (below(g, 7)) {
  case 6: return APPLY(g->model, TO_INTEGER, over(g, BM_OP_TO_REAL, NUMBER(BM_INTEGER), 1, depth));
  case 0: return over(g, BM_OP_TO_INTEGER, MEMBER_OF(random_object(g)), 1, depth);
  case 1: return over(g, BM_OP_TO_INTEGER, NUMBER(BM_REAL), 1, depth);
  case 2:
  case 3:
    return APPLY(g->model, TO_INTEGER,
                 g->risk ? rounded(g, depth) : rounded(g, depth < 1 ? depth : 1));
  default: return over(g, BM_OP_COUNT, SET_OF(random_object(g)), 1, depth);
  }
}

static const Expr *real_operation(Generator *g, int depth) {
  Model *model = g->model;
  switch (below(g, 8)) {
  case 0: return rounded(g, depth);
  case 1:
  case 2: return knapsack(g, depth);
  case 3:
  case 4: break;
  default: return over(g, BM_OP_TO_REAL, NUMBER(BM_INTEGER), 1, depth);
  }
  const Expr *base = random_expr(g, NUMBER(BM_REAL), depth);
  if (!risky(g)) base = APPLY(model, ADD, APPLY(model, ABS, base), small_constant(g, BM_REAL, 1));
  if (chance(g, 33)) return APPLY(model, SQRT, base);
  static const double SECONDS[] = {2, 0.5, 3, 1.5};
  const Expr *second = risky(g) ? random_expr(g, NUMBER(BM_REAL), depth)
                                : build_constant(model, REAL(RANDOM_ITEM(&g->random, SECONDS)));
  return build_binary(model, ONE_OF(g, BM_OP_POW, BM_OP_LOG), base, second);
}

static const Expr *number_operation(Generator *g, Sort sort, int depth) {
  switch (below(g, 14)) {
  case 0: return division(g, sort, depth);
  case 1: return over(g, ONE_OF(g, BM_OP_NEGATE, BM_OP_ABS), sort, 1, depth);
  case 2: return chance(g, 50) ? spanning_tree(g, sort, depth) : division(g, sort, depth);
  case 3: return chain(g, BM_OP_MULTIPLY, sort, g->risk ? depth : 0);
  case 4:
  case 5: return over(g, BM_OP_SUBTRACT, sort, 2, depth);
  case 6:
  case 7:
  case 8:
  case 9: return chain(g, ONE_OF(g, BM_OP_ADD, BM_OP_ADD, BM_OP_MIN, BM_OP_MAX), sort, depth);
  default: return sort.type == BM_REAL ? real_operation(g, depth) : integer_operation(g, depth);
  }
}

/* ---- Sets and conditions ---- */

/* Of any capacity, which may even depend on the state. */
static const Expr *loose_set(Generator *g, int depth) {
  Sort sort = SET_OF(random_object(g));
  Sort other = SET_OF(random_object(g));
  switch (below(g, 6)) {
  case 0: return choice(g, sort, other, depth);
  case 1: return APPLY(g->model, COMPLEMENT, choice(g, sort, other, 0));
  case 2: return mixed(g, ONE_OF(g, BM_OP_UNION, BM_OP_SYMMETRIC_DIFFERENCE), sort, other, depth);
  case 3: return over(g, BM_OP_COMPLEMENT, sort, 1, depth);
  default: return random_expr(g, sort, depth);
  }
}

static const Expr *filtered(Generator *g, Sort sort, int depth) {
  if (!can_loop(g, sort.object)) return NULL;
  const Expr *set = random_expr(g, sort, depth);
  ExprHead head = {.op = BM_OP_FILTER, .parameter = open_loop(g, sort.object)};
  const Expr *condition = random_expr(g, CONDITION, depth);
  close_loop(g);
  return build_make(g->model, head, EXPRS(set, condition));
}

static const Expr *set_operation(Generator *g, Sort sort, int depth) {
  switch (below(g, 9)) {
  case 0:
    if (!sort.object->range.first || risky(g)) return over(g, BM_OP_COMPLEMENT, sort, 1, depth);
    return build_binary(g->model, BM_OP_DIFFERENCE, sort.object->members,
                        random_expr(g, sort, depth));
  case 1: return filtered(g, sort, depth);
  case 2: {
    const Expr *set = random_expr(g, sort, depth);
    const Expr *loose = loose_set(g, depth);
    return build_binary(g->model, ONE_OF(g, BM_OP_INTERSECTION, BM_OP_DIFFERENCE), set, loose);
  }
  case 3: {
    const Expr *set = loose_set(g, depth);
    if (!risky(g)) set = APPLY(g->model, INTERSECTION, set, sort.object->members);
    return build_make(g->model, (ExprHead){.op = BM_OP_RESIZE, .capacity = sort.object->range.end},
                      &set, 1);
  }
  case 4: return over(g, BM_OP_DIFFERENCE, sort, 2, depth);
  case 5:
  case 6:
    return mixed(g, ONE_OF(g, BM_OP_INSERT, BM_OP_REMOVE), MEMBER_OF(sort.object), sort, depth);
  default: return chain(g, random_fold(g, BM_SET), sort, depth);
  }
}

static const Expr *condition_operation(Generator *g, int depth) {
  const Object *object = random_object(g);
  switch (below(g, 12)) {
  case 0: return over(g, BM_OP_NOT, CONDITION, 1, depth);
  case 1: return over(g, BM_OP_IS_EMPTY, SET_OF(object), 1, depth);
  case 2: return mixed(g, BM_OP_IS_IN, MEMBER_OF(object), SET_OF(random_object(g)), depth);
  case 3: {
    const Expr *left = chance(g, 30) ? loose_set(g, depth) : random_expr(g, SET_OF(object), depth);
    const Expr *right = random_expr(g, SET_OF(object), depth);
    return build_binary(g->model, ONE_OF(g, BM_OP_IS_SUBSET, BM_OP_IS_SUBSET, BM_OP_EQ, BM_OP_NE),
                        left, right);
  }
  case 4: {
    const Expr *left = loose_element(g, depth);
    if (chance(g, 30)) return build_binary(g->model, BM_OP_IS_IN, left, loose_set(g, depth));
    const Expr *right = random_expr(g, MEMBER_OF(object), depth);
    return build_binary(g->model, random_comparison(g), left, right);
  }
  case 5: return over(g, random_comparison(g), MEMBER_OF(object), 2, depth);
  case 6: return over(g, ONE_OF(g, BM_OP_EQ, BM_OP_NE), CONDITION, 2, depth);
  case 7:
  case 8: return chain(g, ONE_OF(g, BM_OP_AND, BM_OP_OR), CONDITION, depth);
  default: {
    Sort sort = random_number_sort(g);
    return over(g, random_comparison(g), sort, 2, depth);
  }
  }
}

/* ---- Any sort ---- */

static const Expr *leaf(Generator *g, Sort sort) {
  const Expr *found = NULL;
  if (sort.type == BM_ELEMENT && chance(g, 70)) found = random_parameter(g, sort.object);
  if (!found && chance(g, sort.object ? 80 : 45)) found = random_variable(g, sort);
  if (!found && sort.type == BM_BOOL && chance(g, 60)) found = condition_operation(g, 0);
  if (!found && sort.type != BM_ELEMENT && chance(g, 55)) found = random_lookup(g, sort, 0);
  return found ? found : random_constant(g, sort);
}

/* An expression made before, so that passes find something in common. */
static const Expr *repeated(Generator *g, Sort sort) {
  const Expr *old = RANDOM_ITEM(&g->random, g->recent);
  if (!old || !has_sort(old, sort) || old->size * g->repeats > 2000) return NULL;
  for (size_t i = 0; i < old->free_count; i++) {
    size_t k = 0;
    while (k < g->parameter_count && g->parameters[k] != old->free_parameters[i]) k++;
    if (k == g->parameter_count) return NULL;
  }
  return old;
}

static const Expr *attempt(Generator *g, Sort sort, int depth) {
  switch (below(g, 16)) {
  case 0: return choice(g, sort, sort, depth);
  case 1: return reduction(g, sort, depth);
  case 2: return sort.type == BM_BOOL ? NULL : table_reduction(g, sort, depth);
  case 3: return random_lookup(g, sort, depth);
  case 4:
  case 5: return call(g, sort, depth);
  case 6:
  case 7:
  case 8: return repeated(g, sort);
  case 9: return sort.type == BM_ELEMENT ? NULL : random_shape(g, sort);
  default: break;
  }
  switch (sort.type) {
  case BM_BOOL: return condition_operation(g, depth);
  case BM_ELEMENT: return element_operation(g, sort, depth);
  case BM_SET: return set_operation(g, sort, depth);
  default: return number_operation(g, sort, depth);
  }
}

const Expr *random_expr(Generator *g, Sort sort, int depth) {
  if (depth <= 0 || chance(g, sort.type == BM_ELEMENT ? 65 : 20)) return leaf(g, sort);
  const Expr *expr = NULL;
  while (!expr) expr = attempt(g, sort, depth - 1);
  return RANDOM_ITEM(&g->random, g->recent) = expr;
}
