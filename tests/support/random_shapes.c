/* Expressions as modellers and their generators write them, which is what an optimiser looks for.
 */
#include "support/generator.h"

static const Expr *plain(Generator *g, Sort sort) { return random_expr(g, sort, 0); }

static const Expr *member(Generator *g, const Object *object) {
  const Expr *parameter = random_parameter(g, object);
  return parameter && chance(g, 85) ? parameter : plain(g, MEMBER_OF(object));
}

static const Expr *state_set(Generator *g, const Object *object) {
  const Expr *variable = random_variable(g, SET_OF(object));
  return variable ? variable : plain(g, SET_OF(object));
}

/* t[k], t[e][k] or t[k][e], where `k` is an element or a set. */
static const Expr *entry(Generator *g, ExprHead head, Sort sort, const Object *object,
                         const Expr *k) {
  if (chance(g, 55)) {
    head.table = random_table(g, sort, &object, 1);
    return build_make(g->model, head, &k, 1);
  }
  const Object *objects[] = {object, object};
  const Expr *indices[] = {k, k};
  size_t other = chance(g, 30);
  objects[other] = random_object(g);
  const Expr *variable = chance(g, 50) ? random_variable(g, MEMBER_OF(objects[other])) : NULL;
  indices[other] = variable ? variable : plain(g, MEMBER_OF(objects[other]));
  head.table = random_table(g, sort, objects, 2);
  return build_make(g->model, head, indices, 2);
}

static const Expr *entry_at(Generator *g, Sort sort, const Object *object, const Expr *k) {
  return entry(g, (ExprHead){.op = BM_OP_LOOKUP}, sort, object, k);
}

static const Expr *own_entry(Generator *g, Sort sort, const Object *object) {
  return entry_at(g, sort, object, member(g, object));
}

static const Expr *set_shape(Generator *g, const Object *object) {
  Model *model = g->model;
  const Expr *set = state_set(g, object);
  if (chance(g, 20)) {
    set = object->range.first ? APPLY(model, DIFFERENCE, object->members, set)
                              : APPLY(model, COMPLEMENT, set);
  }
  switch (below(g, 10)) {
  case 0:
  case 1: return build_binary(model, BM_OP_REMOVE, member(g, object), set);
  case 2: return build_binary(model, BM_OP_INSERT, member(g, object), set);
  case 3: {
    const Expr *row = own_entry(g, SET_OF(object), object);
    return build_binary(model, ONE_OF(g, BM_OP_INTERSECTION, BM_OP_DIFFERENCE, BM_OP_UNION), set,
                        row);
  }
  case 4:
    return chance(g, 50)
               ? object->members
               : build_binary(model, BM_OP_DIFFERENCE, own_entry(g, SET_OF(object), object), set);
  default: return set;
  }
}

/* As in time + c[here][k] <= close[k]. */
static const Expr *threshold(Generator *g, const Object *object, const Expr *k) {
  Sort sort = chance(g, 10) ? MEMBER_OF(random_object(g)) : random_number_sort(g);
  const Expr *variable = random_variable(g, sort);
  const Expr *sides[] = {variable ? variable : plain(g, sort), NULL};
  for (size_t odds = 65; odds && chance(g, odds); odds /= 4) {
    const Expr *terms[] = {sides[0], entry_at(g, sort, object, k)};
    if (sort.type == BM_INTEGER && chance(g, 10)) terms[1] = APPLY(g->model, TO_INTEGER, k);
    size_t first = chance(g, 25);
    sides[0] = build_binary(g->model, ONE_OF(g, BM_OP_ADD, BM_OP_ADD, BM_OP_SUBTRACT), terms[first],
                            terms[1 - first]);
  }
  sides[1] = chance(g, 80) ? entry_at(g, sort, object, k) : plain(g, sort);
  size_t left = chance(g, 25);
  return build_binary(g->model, random_comparison(g), sides[left], sides[1 - left]);
}

/* Asks whether the set is empty, or nearly that. */
static const Expr *count_test(Generator *g, const Expr *set) {
  const Expr *sides[] = {APPLY(g->model, COUNT, set),
                         small_constant(g, BM_INTEGER, (int64_t)below(g, 3))};
  size_t left = chance(g, 50);
  return build_binary(g->model, random_comparison(g), sides[left], sides[1 - left]);
}

/* A member that depends on too much of the state for a table. */
static const Expr *computed_member(Generator *g, const Object *object) {
  const Expr *test = count_test(g, state_set(g, object));
  const Expr *then = plain(g, MEMBER_OF(object));
  return APPLY(g->model, IF, test, then, random_constant(g, MEMBER_OF(random_object(g))));
}

/* A condition on the member `k`. */
static const Expr *guard(Generator *g, const Object *object, const Expr *k) {
  Model *model = g->model;
  const Expr *set = chance(g, 25) ? set_shape(g, object) : state_set(g, object);
  switch (below(g, 14)) {
  case 0: return APPLY(model, IS_IN, k, set);
  case 1:
  case 2: return APPLY(model, NOT, APPLY(model, IS_IN, k, set));
  case 3: return build_binary(model, BM_OP_IS_SUBSET, entry_at(g, SET_OF(object), object, k), set);
  case 4: {
    const Expr *row = entry_at(g, SET_OF(object), object, k);
    const Expr *both =
        build_binary(model, ONE_OF(g, BM_OP_INTERSECTION, BM_OP_DIFFERENCE), row, set);
    return APPLY(model, IS_EMPTY, both);
  }
  case 5: return entry_at(g, CONDITION, object, k);
  case 6: {
    const Expr *other = plain(g, MEMBER_OF(object));
    return build_binary(model, random_comparison(g), k, other);
  }
  case 7: {
    const Expr *other = computed_member(g, object);
    return build_binary(model, ONE_OF(g, BM_OP_EQ, BM_OP_NE), k, other);
  }
  case 8:
    return count_test(g, APPLY(model, INTERSECTION, entry_at(g, SET_OF(object), object, k), set));
  case 9: return APPLY(model, IS_SUBSET, set, entry_at(g, SET_OF(object), object, k));
  case 10: return APPLY(model, IS_IN, entry_at(g, MEMBER_OF(object), object, k), set);
  default: return threshold(g, object, k);
  }
}

static const Expr *term(Generator *g, Sort sort, const Object *object, const Expr *k) {
  if (sort.type == BM_BOOL) {
    const Expr *first = chance(g, 60) ? threshold(g, object, k) : guard(g, object, k);
    return chance(g, 70) ? first : build_binary(g->model, BM_OP_OR, guard(g, object, k), first);
  }
  const Expr *value = entry_at(g, sort, object, k);
  if (sort.type == BM_SET || chance(g, 50)) return value;
  const Expr *other = plain(g, sort);
  if (chance(g, 60))
    return build_binary(g->model, ONE_OF(g, BM_OP_ADD, BM_OP_SUBTRACT, BM_OP_MULTIPLY, BM_OP_MAX),
                        value, other);
  const Expr *condition = guard(g, object, k);
  if (chance(g, 25)) value = small_constant(g, sort.type, 1);
  const Expr *branches[] = {value, small_constant(g, sort.type, chance(g, 20) ? 300 : 0)};
  size_t then = chance(g, 25);
  return APPLY(g->model, IF, condition, branches[then], branches[1 - then]);
}

/* The term for k, where k is in `set`, and otherwise something harmless. */
static const Expr *masked(Generator *g, bm_op fold, const Expr *k, const Expr *set,
                          const Expr *value) {
  Model *model = g->model;
  const Expr *inside = APPLY(model, IS_IN, k, set);
  switch (value->head.type) {
  case BM_BOOL:
    return fold == BM_OP_AND ? APPLY(model, OR, APPLY(model, NOT, inside), value)
                             : APPLY(model, AND, inside, value);
  case BM_SET: return APPLY(model, IF, inside, value, APPLY(model, DIFFERENCE, value, value));
  default:
    return APPLY(model, IF, inside, value,
                 small_constant(g, value->head.type, fold == BM_OP_MULTIPLY));
  }
}

/* The fold written out member by member: flat or nested, and now and then with a term out of line.
 */
static const Expr *unrolled(Generator *g, bm_op fold, const Object *object, const Expr *k,
                            const Expr *body) {
  Model *model = g->model;
  const Expr *members[LARGEST_CAPACITY], *terms[LARGEST_CAPACITY + 2];
  size_t copies = random_members(g, object, members), count = 0;
  Sort sort = {body->head.type, NULL};
  bool has_ends = sort.type != BM_SET && chance(g, 25), inlines = chance(g, 50);
  if (has_ends && chance(g, 70)) terms[count++] = plain(g, sort);
  for (size_t i = 0; i < copies; i++)
    terms[count++] = ground(model, &(Grounding){&k, &members[i], 1, inlines}, body);
  if (has_ends && chance(g, 70)) terms[count++] = plain(g, sort);
  if (chance(g, 70))
    return build_make(model, (ExprHead){.op = fold, .from_right = chance(g, 40)}, terms, count);
  bool from_right = chance(g, 50);
  const Expr *total = terms[from_right ? count - 1 : 0];
  for (size_t i = 1; i < count; i++) {
    total = from_right ? build_binary(model, fold, terms[count - 1 - i], total)
                       : build_binary(model, fold, total, terms[i]);
  }
  return total;
}

static const Expr *fold_shape(Generator *g, Sort sort, const Object *object) {
  const Expr *set = set_shape(g, object);
  bm_op fold = random_fold(g, sort.type);
  if (sort.type != BM_BOOL && chance(g, 55)) {
    const Expr *reduction =
        entry(g, (ExprHead){.op = BM_OP_TABLE_REDUCE, .fold = fold}, sort, object, set);
    return guard_reduction(g, sort, set, reduction);
  }
  const Expr *k = open_loop(g, object);
  const Expr *body = term(g, sort, object, k);
  close_loop(g);
  switch (below(g, 4)) {
  case 0: return unrolled(g, fold, object, k, masked(g, fold, k, set, body));
  case 1: return build_reduce(g->model, fold, k, object->members, masked(g, fold, k, set, body));
  default: return guard_reduction(g, sort, set, build_reduce(g->model, fold, k, set, body));
  }
}

/* As bounds for bin packing have it. */
static const Expr *rounded_share(Generator *g, const Object *object) {
  Model *model = g->model;
  const Expr *total = fold_shape(g, random_number_sort(g), object);
  if (total->head.type == BM_INTEGER) total = APPLY(model, TO_REAL, total);
  const Expr *share = build_binary(model, BM_OP_DIVIDE, total,
                                   small_constant(g, BM_REAL, 1 + (int64_t)below(g, 12)));
  return APPLY(model, TO_INTEGER,
               build_apply(model, ONE_OF(g, BM_OP_CEIL, BM_OP_FLOOR), &share, 1));
}

/* A sum of reals that do not add exactly, under operators that rise or fall with it. */
const Expr *random_estimate(Generator *g, bm_type type) {
  Model *model = g->model;
  const Object *object = random_object(g);
  if (!can_loop(g, object)) return random_shape(g, NUMBER(type));
  ExprHead sum = {.op = BM_OP_TABLE_REDUCE, .fold = BM_OP_ADD};
  sum.table = random_table(g, NUMBER(BM_REAL), &object, 1);
  const Expr *set = set_shape(g, object);
  const Expr *value = build_make(model, sum, &set, 1);
  for (size_t count = below(g, 3); count > 0; count--) {
    bm_op op = ONE_OF(g, BM_OP_ADD, BM_OP_SUBTRACT, BM_OP_MULTIPLY, BM_OP_DIVIDE, BM_OP_MAX);
    const Expr *other =
        chance(g, 60) ? random_constant(g, NUMBER(BM_REAL)) : plain(g, NUMBER(BM_REAL));
    if (op == BM_OP_DIVIDE) other = small_constant(g, BM_REAL, chance(g, 50) ? -3 : 2);
    bool leads = op == BM_OP_DIVIDE || chance(g, 50);
    value = build_binary(model, op, leads ? value : other, leads ? other : value);
  }
  if (type == BM_REAL) return value;
  bm_op rounding = ONE_OF(g, BM_OP_CEIL, BM_OP_FLOOR, BM_OP_ROUND, BM_OP_TRUNC);
  return APPLY(model, TO_INTEGER, build_apply(model, rounding, &value, 1));
}

static const Expr *number_shape(Generator *g, Sort sort, const Object *object) {
  Model *model = g->model;
  if (!can_loop(g, object) || chance(g, 25)) return own_entry(g, sort, object);
  if (sort.type == BM_INTEGER && chance(g, 12)) return rounded_share(g, object);
  if (sort.type == BM_INTEGER && chance(g, 8)) return APPLY(model, COUNT, set_shape(g, object));
  const Expr *total = fold_shape(g, sort, object);
  if (chance(g, 60)) return total;
  const Expr *other = chance(g, 50) ? own_entry(g, sort, object) : plain(g, sort);
  total = build_binary(model, ONE_OF(g, BM_OP_ADD, BM_OP_SUBTRACT, BM_OP_MULTIPLY), total, other);
  return chance(g, 60) ? total : APPLY(model, MAX, small_constant(g, sort.type, 0), total);
}

const Expr *random_shape(Generator *g, Sort sort) {
  const Object *object = g->parameter_count && chance(g, 70)
                             ? g->parameter_objects[g->parameter_count - 1]
                             : random_object(g);
  bool folds = can_loop(g, object) && chance(g, g->parameter_count ? 25 : 70);
  switch (sort.type) {
  case BM_BOOL: return folds ? fold_shape(g, sort, object) : guard(g, object, member(g, object));
  case BM_SET: return folds ? fold_shape(g, sort, object) : set_shape(g, sort.object);
  default: return number_shape(g, sort, object);
  }
}

const Expr *random_effect(Generator *g, const Variable *variable) {
  Model *model = g->model;
  Sort sort = {variable->type, variable->object};
  if (chance(g, 25)) return random_expr(g, sort, 2);
  if (sort.type == BM_ELEMENT) return member(g, sort.object);
  if (sort.type == BM_SET) {
    const Expr *changed = member(g, sort.object);
    if (chance(g, 80))
      return build_binary(model, ONE_OF(g, BM_OP_REMOVE, BM_OP_REMOVE, BM_OP_INSERT), changed,
                          variable->expr);
    const Expr *row = entry_at(g, sort, sort.object, changed);
    return build_binary(model, ONE_OF(g, BM_OP_UNION, BM_OP_DIFFERENCE, BM_OP_INTERSECTION),
                        variable->expr, row);
  }
  const Object *object = g->parameter_count ? g->parameter_objects[0] : random_object(g);
  const Expr *change = chance(g, 80) ? own_entry(g, sort, object) : small_constant(g, sort.type, 1);
  const Expr *value =
      build_binary(model, ONE_OF(g, BM_OP_ADD, BM_OP_ADD, BM_OP_SUBTRACT), variable->expr, change);
  if (chance(g, 60)) return value;
  const Expr *limit = own_entry(g, sort, object);
  return build_binary(model, ONE_OF(g, BM_OP_MAX, BM_OP_MIN), value, limit);
}

void draft_guarded_effect(Generator *g, Draft *draft, const Variable *variable) {
  Model *model = g->model;
  Sort sort = {variable->type, variable->object};
  const Object *object = g->parameter_count ? g->parameter_objects[0] : random_object(g);
  bool counts = chance(g, 50), falls = chance(g, 50);
  const Expr *change = counts ? small_constant(g, sort.type, 1) : own_entry(g, sort, object);
  const Expr *value =
      build_binary(model, falls ? BM_OP_SUBTRACT : BM_OP_ADD, variable->expr, change);
  const Expr *end = falls && chance(g, 70) ? change : random_constant(g, sort);
  const Expr *tested = counts || end == change ? variable->expr : value;
  bm_op op = counts && chance(g, 40) ? BM_OP_NE
             : falls                 ? ONE_OF(g, BM_OP_GE, BM_OP_GT)
                                     : ONE_OF(g, BM_OP_LE, BM_OP_LT);
  draft_when(draft, build_binary(model, op, tested, end));
  draft_effect(draft, variable, value);
}
