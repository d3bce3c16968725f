/* Every item leaves `todo` once. A stop is visited or skipped. A chore changes nothing else and
 * must be done some time, so doing it first loses nothing: that is what forcing and dominance
 * promise. */
#include "support/solvable_model.h"

#include <math.h>

#include "support/build.h"
#include "support/random.h"

enum { MOST_ITEMS = 60, MODES = 3, TOOLS = 3 };

typedef struct Tour {
  Random random;
  Model *model;
  CostOperator join;
  bool maximize, negative;
  const Object *item, *mode_object;
  size_t count;
  Word chores;
  const Variable *todo, *here, *mode;
  const Expr *j;
  double best[MOST_ITEMS + 1]; /* each item's best weight, then the best base cost */
} Tour;

static bool chance(Tour *tour, size_t percent) { return random_chance(&tour->random, percent); }

static bm_op join_op(const Tour *tour) {
  static const bm_op OPS[] = {[COST_NONE] = BM_OP_ADD,
                              [COST_ADD] = BM_OP_ADD,
                              [COST_MULTIPLY] = BM_OP_MULTIPLY,
                              [COST_MAX] = BM_OP_MAX,
                              [COST_MIN] = BM_OP_MIN};
  return OPS[tour->join];
}

static bm_value cost_value(const Tour *tour, double cost) {
  return tour->model->cost_type == BM_REAL ? REAL(cost) : INTEGER((int64_t)cost);
}

static double random_weight(Tour *tour) {
  bool real = tour->model->cost_type == BM_REAL;
  if (tour->join == COST_MULTIPLY)
    return (double)random_between(&tour->random, 1, 3) / (real ? 2 : 1);
  return (double)random_between(&tour->random, tour->negative ? -9 : 0, 20) / (real ? 4 : 1);
}

/* Changes no total. */
static double neutral_weight(const Tour *tour) {
  if (tour->join == COST_MAX) return -10;
  if (tour->join == COST_MIN) return 21;
  return tour->join == COST_MULTIPLY;
}

static void note_best(Tour *tour, size_t slot, double weight) {
  tour->best[slot] =
      tour->maximize ? fmax(tour->best[slot], weight) : fmin(tour->best[slot], weight);
}

/* The last object is the item, unless these are base costs. */
static const Table *weights(Tour *tour, const char *name, const Object *const *objects, size_t rank,
                            bool of_base) {
  const Table *table = build_table(tour->model, name, tour->model->cost_type, NULL, objects, rank);
  for (size_t cell = 0; cell < bm_table_entry_count(table); cell++) {
    double weight = random_weight(tour);
    note_best(tour, of_base ? tour->count : cell % tour->count, weight);
    build_cell(tour->model, table, cell, cost_value(tour, weight));
  }
  return table;
}

static const Table *amounts(Tour *tour, const char *name, bm_type type, size_t rank, int64_t low,
                            int64_t high) {
  const Table *table =
      build_table(tour->model, name, type, NULL, (const Object *[]){tour->item, tour->item}, rank);
  for (size_t cell = 0; cell < bm_table_entry_count(table); cell++) {
    int64_t amount = random_between(&tour->random, low, high);
    bm_value values[] = {[BM_BOOL] = BOOLEAN(amount > 0),
                         [BM_INTEGER] = INTEGER(amount),
                         [BM_REAL] = REAL((double)amount / 2)};
    build_cell(tour->model, table, cell, values[type]);
  }
  return table;
}

static Word random_members(Tour *tour, const Object *object, size_t percent) {
  Word members = 0;
  for (size_t i = object->range.first; i < object->range.end; i++) {
    if (chance(tour, percent)) bitset_insert(&members, i);
  }
  return members;
}

static const Expr *subsets(Tour *tour, const char *name, const Object *of, size_t percent) {
  const Table *table = build_table(tour->model, name, BM_SET, of, &tour->item, 1);
  for (size_t cell = 0; cell < tour->count; cell++) {
    Word members = random_members(tour, of, percent);
    if (of == tour->item) members &= bitset_full_word(of->range.first + cell, 0);
    build_cell(tour->model, table, cell, SET(of->range.end, members));
  }
  return LOOKUP(tour->model, table, tour->j);
}

static const Expr *joined(Tour *tour, const Expr *weight) {
  Model *model = tour->model;
  const Expr *cost = build_cost(model);
  if (tour->join == COST_NONE) {
    const Expr *floor = build_constant(model, cost_value(tour, random_weight(tour)));
    return APPLY(model, ADD, APPLY(model, MAX, cost, floor), weight);
  }
  return chance(tour, 50) ? build_binary(model, join_op(tour), weight, cost)
                          : build_binary(model, join_op(tour), cost, weight);
}

static bm_preference perhaps(Tour *tour, bm_preference preference) {
  return chance(tour, 80) ? preference : BM_PREFER_NONE;
}

static void add_time(Tour *tour, Draft *visit) {
  Model *model = tour->model;
  int64_t horizon = 4 * (int64_t)tour->count;
  const Variable *time =
      build_variable(model, "time", INTEGER(0), NULL, perhaps(tour, BM_PREFER_LESS));
  const Expr *travel =
      LOOKUP(model, amounts(tour, "travel", BM_INTEGER, 2, 1, 4), tour->here->expr, tour->j);
  const Expr *arrival = APPLY(model, ADD, time->expr, travel);
  const Expr *open = LOOKUP(model, amounts(tour, "open", BM_INTEGER, 1, 0, horizon / 3), tour->j);
  const Expr *close =
      LOOKUP(model, amounts(tour, "close", BM_INTEGER, 1, horizon / 3, horizon), tour->j);
  draft_when(visit, APPLY(model, LE, arrival, close));
  draft_effect(visit, time, APPLY(model, MAX, arrival, open));
  if (chance(tour, 50)) {
    int64_t limit = chance(tour, 5) ? -1 : horizon * 3 / 4;
    build_constraint(model, APPLY(model, LE, time->expr, build_constant(model, INTEGER(limit))));
  }
}

static void add_fuel(Tour *tour, Draft *visit) {
  Model *model = tour->model;
  const Variable *fuel = build_variable(model, "fuel", REAL((double)tour->count), NULL,
                                        perhaps(tour, BM_PREFER_GREATER));
  const Expr *burn =
      LOOKUP(model, amounts(tour, "burn", BM_REAL, 2, 0, 4), tour->here->expr, tour->j);
  draft_effect(visit, fuel, APPLY(model, SUBTRACT, fuel->expr, burn));
  build_constraint(model, APPLY(model, GE, fuel->expr, build_constant(model, REAL(0))));
}

static void add_tools(Tour *tour, Draft *visit) {
  Model *model = tour->model;
  const Object *tool = build_object(model, "tool", 0, TOOLS);
  bool counts_lacks = chance(tour, 50);
  const Variable *tools =
      build_variable(model, "tools", SET(TOOLS, counts_lacks ? 6 : 1), tool,
                     perhaps(tour, counts_lacks ? BM_PREFER_LESS : BM_PREFER_GREATER));
  const Expr *held = counts_lacks ? APPLY(model, COMPLEMENT, tools->expr) : tools->expr;
  draft_when(visit, APPLY(model, IS_SUBSET, subsets(tour, "needs", tool, 15), held));
  draft_effect(visit, tools,
               build_binary(model, counts_lacks ? BM_OP_DIFFERENCE : BM_OP_UNION, tools->expr,
                            subsets(tour, "gives", tool, 35)));
}

/* Takes an item that is a chore, or one that is not, out of `todo`. */
static Draft removal(Tour *tour, const char *name, bool of_chore) {
  Model *model = tour->model;
  Draft draft = {.name = name};
  if (chance(tour, 50)) {
    draft_over(&draft, tour->j, tour->todo->expr);
  } else {
    draft_over(&draft, tour->j, tour->item->members);
    draft_when(&draft, APPLY(model, IS_IN, tour->j, tour->todo->expr));
  }
  const Expr *is_chore =
      APPLY(model, IS_IN, tour->j, build_constant(model, SET(tour->item->range.end, tour->chores)));
  if (tour->chores) draft_when(&draft, of_chore ? is_chore : APPLY(model, NOT, is_chore));
  draft_effect(&draft, tour->todo, APPLY(model, REMOVE, tour->j, tour->todo->expr));
  return draft;
}

static size_t add_visit(Tour *tour) {
  Model *model = tour->model;
  Draft visit = removal(tour, "visit", false);
  draft_effect(&visit, tour->here, tour->j);
  if (chance(tour, 60)) add_time(tour, &visit);
  if (chance(tour, 30)) add_fuel(tour, &visit);
  if (chance(tour, 30)) add_tools(tour, &visit);
  if (chance(tour, 30)) {
    const Expr *waiting =
        APPLY(model, INTERSECTION, subsets(tour, "before", tour->item, 25), tour->todo->expr);
    draft_when(&visit, APPLY(model, IS_EMPTY, waiting));
  }
  const Object *objects[] = {tour->mode_object, tour->item, tour->item};
  const Expr *indices[] = {tour->mode ? tour->mode->expr : NULL, tour->here->expr, tour->j};
  size_t unused = !tour->mode;
  const Table *table = weights(tour, "arc", objects + unused, 3 - unused, false);
  visit.cost = joined(tour, build_lookup(model, table, indices + unused, 3 - unused));
  return build_transition(model, &visit);
}

static size_t add_removal(Tour *tour, const char *name, bool of_chore, bool forced) {
  Draft draft = removal(tour, name, of_chore);
  draft.forced = forced;
  draft.cost =
      joined(tour, LOOKUP(tour->model, weights(tour, name, &tour->item, 1, false), tour->j));
  return build_transition(tour->model, &draft);
}

static void add_dominance(Tour *tour, const char *name, size_t chore, size_t other) {
  Model *model = tour->model;
  const Expr *i = build_parameter(model, "i");
  Binding parameters[] = {{i, tour->item->members}, {tour->j, tour->item->members}};
  Clause condition = {.expr = LOOKUP(model, amounts(tour, name, BM_BOOL, 2, 0, 2), i, tour->j)};
  Dominance rule = {.parameters = {parameters, 2},
                    .dominating = {chore, &i},
                    .dominated = {other, &tour->j},
                    .conditions = {&condition, 1}};
  bm_error error;
  must(bm_model_add_dominance(model, &rule, &error), &error);
}

static void add_turn(Tour *tour) {
  Model *model = tour->model;
  Draft turn = {.name = "turn"};
  const Expr *next = APPLY(model, ADD, tour->mode->expr, build_constant(model, ELEMENT(1)));
  draft_effect(&turn, tour->mode,
               APPLY(model, REMAINDER, next, build_constant(model, ELEMENT(MODES))));
  double weight = neutral_weight(tour);
  if (tour->join == COST_ADD && chance(tour, 50)) weight = tour->maximize ? -1 : 1;
  if (tour->join != COST_NONE)
    turn.cost = joined(tour, build_constant(model, cost_value(tour, weight)));
  build_transition(model, &turn);
}

static void add_base_cases(Tour *tour) {
  Model *model = tour->model;
  const Expr *done = APPLY(model, IS_EMPTY, tour->todo->expr);
  build_base_case(model, done,
                  LOOKUP(model, weights(tour, "home", &tour->item, 1, true), tour->here->expr));
  if (chance(tour, 70)) return;
  const Expr *at_last =
      APPLY(model, EQ, tour->here->expr, build_constant(model, ELEMENT(tour->item->range.end - 1)));
  build_base_case(model, APPLY(model, AND, done, at_last),
                  build_lookup(model, weights(tour, "bonus", NULL, 0, true), NULL, 0));
}

static void add_bounds(Tour *tour) {
  Model *model = tour->model;
  const Table *best = build_table(model, "best", model->cost_type, NULL, &tour->item, 1);
  for (size_t i = 0; i < tour->count; i++)
    build_cell(model, best, i, cost_value(tour, tour->best[i]));
  const Expr *end = build_constant(model, cost_value(tour, tour->best[tour->count]));
  ExprHead head = {.op = BM_OP_TABLE_REDUCE, .fold = join_op(tour), .table = best};
  const Expr *all =
      build_binary(model, head.fold, build_make(model, head, &tour->todo->expr, 1), end);
  build_dual_bound(model, APPLY(model, IF, APPLY(model, IS_EMPTY, tour->todo->expr), end, all));
  if (tour->join == COST_ADD && !tour->maximize && !tour->negative && chance(tour, 50)) {
    build_dual_bound(model, build_constant(model, cost_value(tour, 0)));
  }
}

static void add_state(Tour *tour, bool cyclic) {
  Model *model = tour->model;
  const Object *item = tour->item =
      build_object(model, "item", random_below(&tour->random, 3), tour->count);
  tour->todo = build_variable(model, "todo", SET(item->range.end, *item->members->head.constant),
                              item, BM_PREFER_NONE);
  tour->here = build_variable(model, "here", ELEMENT(item->range.first), item, BM_PREFER_NONE);
  tour->j = build_parameter(model, "j");
  tour->chores = chance(tour, 50) ? random_members(tour, item, 35) : 0;
  if (!cyclic) return;
  tour->mode_object = build_object(model, "modes", 0, MODES);
  tour->mode = build_variable(model, "mode", ELEMENT(0), tour->mode_object, BM_PREFER_NONE);
}

Model *solvable_model(Word seed, SolvableOptions options) {
  static const CostOperator JOINS[] = {COST_ADD,      COST_ADD, COST_ADD,
                                       COST_MULTIPLY, COST_MAX, COST_MIN};
  Tour tour = {.random = {.seed = seed}, .join = options.join, .count = options.items};
  if (tour.join == COST_ANY) tour.join = RANDOM_ITEM(&tour.random, JOINS);
  if (!tour.count) tour.count = 3 + random_below(&tour.random, 4);
  if (tour.count > MOST_ITEMS) abort();
  tour.maximize = chance(&tour, 35);
  tour.negative = chance(&tour, 25);
  tour.model =
      build_model(chance(&tour, 30) ? BM_REAL : BM_INTEGER, tour.maximize ? BM_OP_MAX : BM_OP_MIN);
  for (size_t i = 0; i <= tour.count; i++) tour.best[i] = tour.maximize ? -INFINITY : INFINITY;

  add_state(&tour, options.cyclic);
  size_t visit = add_visit(&tour);
  if (chance(&tour, 40)) add_removal(&tour, "skip", false, false);
  if (tour.chores) {
    bool forced = chance(&tour, 40);
    size_t chore = add_removal(&tour, "chore", true, forced);
    if (!forced) add_dominance(&tour, "sooner", chore, chore);
    if (!forced) add_dominance(&tour, "urgent", chore, visit);
  }
  if (options.cyclic) add_turn(&tour);
  add_base_cases(&tour);
  if (tour.join != COST_NONE && chance(&tour, 75)) add_bounds(&tour);
  return tour.model;
}
