/* Values, tables and the scope. */
#include <math.h>
#include <stdio.h>

#include "support/generator.h"

enum { MOST_REPEATS = 4000, MOST_CELLS = 42000 };

const char *new_name(Generator *g, const char *stem) {
  snprintf(g->name, sizeof g->name, "%s%zu", stem, g->name_count++);
  return g->name;
}

const Object *random_object(Generator *g) {
  return g->model->objects.items[chance(g, 70) ? 0 : below(g, g->model->objects.count)];
}

Sort random_number_sort(Generator *g) { return NUMBER(chance(g, 70) ? BM_INTEGER : BM_REAL); }

Sort random_sort(Generator *g) {
  switch (below(g, 5)) {
  case 0: return CONDITION;
  case 1: return MEMBER_OF(random_object(g));
  case 2: return SET_OF(random_object(g));
  default: return random_number_sort(g);
  }
}

static int64_t random_integer(Generator *g, int64_t low, int64_t high) {
  static const int64_t ENDS[] = {INT64_MAX,
                                 INT64_MAX - 1,
                                 INT64_MIN,
                                 INT64_MIN + 1,
                                 INT64_MAX / 2,
                                 INT64_MIN / 2,
                                 INT32_MAX,
                                 INT32_MIN,
                                 UINT32_MAX,
                                 INT16_MAX,
                                 INT16_MIN,
                                 UINT16_MAX,
                                 127,
                                 -128,
                                 255,
                                 -1,
                                 (1LL << 53) + 1};
  if (g->extreme && chance(g, 8)) return RANDOM_ITEM(&g->random, ENDS);
  return random_between(&g->random, low, high);
}

static double random_real(Generator *g, int64_t low, int64_t high, int64_t parts) {
  static const double ENDS[] = {INFINITY, -INFINITY, -0.0,   1e308, -1e308, 5e-324,
                                0x1p63,   -0x1p63,   0x1p53, 0.5,   -2.5};
  if (g->extreme && chance(g, 8)) return RANDOM_ITEM(&g->random, ENDS);
  return (double)random_between(&g->random, low * parts, high * parts) / (double)parts;
}

/* Numbers lie between `low` and `high`; a set has `density` in a hundred of the members. */
typedef struct Spread {
  int64_t low, high;
  size_t density;
  int64_t parts; /* of 1, in a real. Tenths do not add exactly, so a change of order shows. */
} Spread;

static Spread random_spread(Generator *g) {
  static const int64_t LOWS[] = {0, 0, 0, 1, 1, -5, -20};
  static const int64_t HIGHS[] = {1, 9, 9, 20, 20, 100, 300, 70000};
  static const size_t DENSITIES[] = {0, 5, 20, 50, 50, 80, 100};
  Spread spread = {.low = RANDOM_ITEM(&g->random, LOWS)};
  spread.high = RANDOM_ITEM(&g->random, HIGHS);
  spread.density = RANDOM_ITEM(&g->random, DENSITIES);
  spread.parts = chance(g, 60) ? 10 : 4;
  return spread;
}

/* Now and then all entries lie about a power of 2 at which a narrower form stops fitting. */
static Spread table_spread(Generator *g) {
  static const int EXPONENTS[] = {15, 28, 31, 31, 32, 37, 40, 50, 53, 58};
  Spread spread = random_spread(g);
  if (!g->extreme || chance(g, 60)) return spread;
  int64_t power = (int64_t)1 << RANDOM_ITEM(&g->random, EXPONENTS);
  spread.high = power + random_between(&g->random, -2, 1);
  spread.low = chance(g, 60) ? spread.high - 3 : -spread.high;
  return spread;
}

static bm_value spread_value(Generator *g, Sort sort, Spread spread, Word *words) {
  switch (sort.type) {
  case BM_BOOL: return BOOLEAN(chance(g, 15 + spread.density * 3 / 4));
  case BM_INTEGER: return INTEGER(random_integer(g, spread.low, spread.high));
  case BM_REAL: return REAL(random_real(g, spread.low, spread.high, spread.parts));
  case BM_ELEMENT:
    if (g->extreme && chance(g, 2)) return ELEMENT((Word)random_integer(g, -2, 300));
    return ELEMENT(sort.object->range.first + below(g, member_count(sort.object)));
  default: break;
  }
  Range range = sort.object->range;
  memset(words, 0, bitset_words(range.end) * sizeof *words);
  for (size_t member = range.first; member < range.end; member++) {
    if (chance(g, spread.density)) bitset_insert(words, member);
  }
  return (bm_value){.type = BM_SET, .set = {words, range.end}};
}

bm_value random_value(Generator *g, Sort sort, Word *words) {
  Spread spread = random_spread(g);
  if (spread.high > 100) spread.high = 3;
  return spread_value(g, sort, spread, words);
}

const Expr *random_constant(Generator *g, Sort sort) {
  Word words[LARGEST_CAPACITY / 64];
  if (sort.type == BM_REAL && g->extreme && chance(g, 2))
    return build_constant(g->model, REAL(NAN));
  return build_constant(g->model, random_value(g, sort, words));
}

const Expr *small_constant(Generator *g, bm_type type, int64_t value) {
  if (type == BM_ELEMENT) return build_constant(g->model, ELEMENT((Word)value));
  return build_constant(g->model, type == BM_REAL ? REAL((double)value) : INTEGER(value));
}

static bool table_fits(const Table *table, Sort sort, const Object *const *objects, size_t rank) {
  if (table->type != sort.type || table->spec.object != sort.object) return false;
  for (size_t i = 0; i < rank && i < table->spec.rank; i++) {
    if (table->spec.dimensions[i].object != objects[i]) return false;
  }
  return table->spec.dictionary || table->spec.rank == rank;
}

static const Table *sparse_table(Generator *g, Sort sort, const Object *const *objects,
                                 size_t rank) {
  bm_error error;
  Word words[LARGEST_CAPACITY / 64];
  Spread spread = random_spread(g);
  bm_value fallback = spread_value(g, sort, spread, words);
  bm_dimension dimensions[PARAMETER_LIMIT];
  for (size_t i = 0; i < rank; i++) dimensions[i] = (bm_dimension){.object = objects[i]};
  bm_table_spec spec = {.name = new_name(g, "d"),
                        .type = sort.type,
                        .object = sort.object,
                        .dictionary = rank <= TABLE_RANK_LIMIT,
                        .dimensions = dimensions,
                        .rank = rank,
                        .fallback = &fallback};
  const Table *table = bm_model_add_table(g->model, &spec, &error);
  must(table != NULL, &error);
  for (size_t entry = below(g, 40); entry > 0; entry--) {
    Word indices[PARAMETER_LIMIT];
    for (size_t i = 0; i < rank; i++)
      indices[i] = objects[i]->range.first + below(g, member_count(objects[i]));
    must(bm_table_set(g->model, table, indices, rank, spread_value(g, sort, spread, words), &error),
         &error);
  }
  return table;
}

const Table *random_table(Generator *g, Sort sort, const Object *const *objects, size_t rank) {
  size_t cells = 1;
  for (size_t i = 0; i < rank; i++) cells *= member_count(objects[i]);
  for (size_t i = 0; i < g->model->tables.count; i++) {
    const Table *old = g->model->tables.items[i];
    if (table_fits(old, sort, objects, rank) && chance(g, old->sparse    ? 10
                                                          : cells > 1000 ? 90
                                                                         : 45))
      return old;
  }
  size_t work = sort.type == BM_SET ? cells * member_count(sort.object) : cells;
  if (rank > TABLE_RANK_LIMIT || work > MOST_CELLS || chance(g, 4))
    return sparse_table(g, sort, objects, rank);
  const Table *table =
      build_table(g->model, new_name(g, "t"), sort.type, sort.object, objects, rank);
  Word words[LARGEST_CAPACITY / 64];
  Spread spread = table_spread(g);
  for (size_t cell = 0; cell < cells; cell++)
    build_cell(g->model, table, cell, spread_value(g, sort, spread, words));
  return table;
}

const Expr *random_variable(Generator *g, Sort sort) {
  const Expr *chosen = NULL;
  size_t seen = 0;
  for (size_t i = 0; i < g->model->variables.count; i++) {
    const Variable *variable = g->model->variables.items[i];
    if (variable->type == sort.type && variable->object == sort.object && !below(g, ++seen))
      chosen = variable->expr;
  }
  return chosen;
}

const Expr *random_parameter(Generator *g, const Object *object) {
  const Expr *chosen = NULL;
  for (size_t i = 0; i < g->parameter_count; i++) {
    if (g->parameter_objects[i] == object && (!chosen || chance(g, 60))) chosen = g->parameters[i];
  }
  return chosen;
}

bool can_loop(const Generator *g, const Object *object) {
  return g->parameter_count < SCOPE_ROOM && g->repeats * member_count(object) <= MOST_REPEATS;
}

const Expr *open_loop(Generator *g, const Object *object) {
  g->repeats *= member_count(object);
  g->parameter_objects[g->parameter_count] = object;
  return g->parameters[g->parameter_count++] = build_parameter(g->model, new_name(g, "p"));
}

void close_loop(Generator *g) {
  g->repeats /= member_count(g->parameter_objects[--g->parameter_count]);
}
