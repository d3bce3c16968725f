#include "graph.h"

#include "base/hash.h"
#include "base/text.h"

enum { MOST_PLACES = 28, DEADLINE = 9, NONE = 1000000 };

typedef enum Join { SUM, WORST_STEP, BEST_STEP } Join;

/* As a minimisation; a maximising model gets every cost negated. */
typedef struct Instance {
  Word random;
  int places, sign;
  Join join;
  bool is_real, has_preference;
  int weight[MOST_PLACES][MOST_PLACES]; /* NONE if there is no arc */
  int duration[MOST_PLACES][MOST_PLACES];
  int finish[MOST_PLACES]; /* NONE but for a goal */
  int value[MOST_PLACES][DEADLINE + 1];
} Instance;

static int below(Instance *instance, int limit) {
  instance->random = hash_mix(instance->random, 1);
  return (int)(instance->random % (Word)limit);
}

static void draw_arcs(Instance *instance, bool is_cyclic) {
  int least = is_cyclic || below(instance, 2) ? 0 : -6, reach = 3 + below(instance, 6);
  for (int from = 0; from < instance->places; from++) {
    bool is_goal = from >= instance->places - 2 || !below(instance, 25);
    instance->finish[from] = is_goal ? least + below(instance, 12) : NONE;
    for (int to = 0; to < instance->places; to++) {
      bool may_exist = to > from ? to - from <= reach : is_cyclic && from - to < 3;
      bool exists = may_exist && below(instance, 4);
      instance->weight[from][to] = exists ? least + below(instance, 15) : NONE;
      instance->duration[from][to] = below(instance, 4);
    }
  }
}

static int best_value(const Instance *instance, int from, int time) {
  int best = instance->finish[from];
  for (int to = 0; to < instance->places && instance->finish[from] == NONE; to++) {
    int weight = instance->weight[from][to], arrival = time + instance->duration[from][to];
    if (weight == NONE || arrival > DEADLINE || instance->value[to][arrival] == NONE) continue;
    int rest = instance->value[to][arrival], cost = weight + rest;
    if (instance->join != SUM)
      cost = (weight > rest) == (instance->join == WORST_STEP) ? weight : rest;
    if (cost < best) best = cost;
  }
  return best;
}

static void iterate_values(Instance *instance) {
  for (int place = 0; place < instance->places; place++) {
    for (int time = 0; time <= DEADLINE; time++) instance->value[place][time] = NONE;
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (int place = instance->places; place--;) {
      for (int time = 0; time <= DEADLINE; time++) {
        int best = best_value(instance, place, time);
        changed |= best != instance->value[place][time];
        instance->value[place][time] = best;
      }
    }
  }
}

/* Real costs are halves, which add up exactly. */
static void write_cost(const Instance *instance, int cost, Text *text) {
  text_format(text, instance->is_real ? "%de-1, " : "%d, ",
              instance->sign * cost * (instance->is_real ? 5 : 1));
}

static void write_domain(const Instance *instance, bool has_bound, Text *text) {
  const char *type = instance->is_real ? "continuous" : "integer";
  bool takes_max = (instance->join == WORST_STEP) == (instance->sign > 0);
  text_format(text,
              "reduce: %s\ncost_type: %s\nobjects: [place]\nstate_variables:\n"
              "- {name: here, type: element, object: place}\n- {name: time, type: integer%s}\n"
              "tables:\n- {name: weight, type: %s, args: [place, place]}\n"
              "- {name: duration, type: integer, args: [place, place], default: 99}\n"
              "- {name: finish, type: %s, args: [place]}\n"
              "- {name: estimate, type: %s, args: [place]}\n"
              "- {name: goal, type: bool, args: [place]}\n"
              "transitions:\n- name: go\n  parameters: [{name: to, object: place}]\n"
              "  preconditions: ['(<= (+ time (duration here to)) %d)']\n"
              "  effect: {here: to, time: '(+ time (duration here to))'}\n"
              "  cost: (%s (weight here to) cost)\n"
              "base_cases: [{conditions: ['(goal here)'], cost: (finish here)}]\n%s",
              instance->sign > 0 ? "min" : "max", type,
              instance->has_preference ? ", preference: less" : "", type, type, type, DEADLINE,
              instance->join == SUM ? "+"
              : takes_max           ? "max"
                                    : "min",
              has_bound ? "dual_bounds: [(estimate here)]\n" : "");
}

static void write_problem(Instance *instance, Text *text) {
  Text weight = {0}, duration = {0}, finish = {0}, goal = {0}, estimate = {0};
  int noise = 1 + below(instance, 12);
  for (int from = 0; from < instance->places; from++) {
    for (int to = 0; to < instance->places; to++) {
      if (instance->weight[from][to] == NONE) continue;
      text_format(&duration, "[%d, %d]: %d, ", from, to, instance->duration[from][to]);
      text_format(&weight, "[%d, %d]: ", from, to);
      write_cost(instance, instance->weight[from][to], &weight);
    }
    /* Valid at any time, since being later never helps; the noise makes it inconsistent. */
    int value = instance->value[from][0];
    text_format(&estimate, "%d: ", from);
    write_cost(instance, (value == NONE ? 20 : value) - below(instance, noise), &estimate);
    if (instance->finish[from] == NONE) continue;
    text_format(&goal, "%d: true, ", from);
    text_format(&finish, "%d: ", from);
    write_cost(instance, instance->finish[from], &finish);
  }
  text_format(text,
              "object_numbers: {place: %d}\ntarget: {here: 0, time: 0}\ntable_values:\n"
              "  weight: {%s}\n  duration: {%s}\n  finish: {%s}\n  goal: {%s}\n  estimate: {%s}\n",
              instance->places, text_string(&weight), text_string(&duration), text_string(&finish),
              text_string(&goal), text_string(&estimate));
  Text *parts[] = {&weight, &duration, &finish, &goal, &estimate};
  for (size_t i = 0; i < LENGTH(parts); i++) text_free(parts[i]);
}

Graph random_graph(unsigned seed) {
  Instance instance = {.random = seed};
  instance.places = 8 + below(&instance, MOST_PLACES - 7);
  instance.sign = below(&instance, 2) ? 1 : -1;
  instance.join = below(&instance, 3) ? SUM : (Join)(1 + below(&instance, 2));
  instance.is_real = !below(&instance, 3);
  instance.has_preference = below(&instance, 3);
  Graph graph = {.seed = seed, .sign = instance.sign};
  graph.is_cyclic = !below(&instance, 3);
  graph.has_bound = below(&instance, 4);
  draw_arcs(&instance, graph.is_cyclic);
  iterate_values(&instance);
  graph.is_feasible = instance.value[0][0] != NONE;
  graph.optimum = graph.sign * instance.value[0][0] / (instance.is_real ? 2 : 1);
  Text domain = {0}, problem = {0};
  write_domain(&instance, graph.has_bound, &domain);
  write_problem(&instance, &problem);
  graph.model = load_model(text_string(&domain), text_string(&problem));
  text_free(&domain);
  text_free(&problem);
  return graph;
}

static void complain(const Graph *graph, const Run *run, const char *choice) {
  fail_msg("seed %u, %s: %s (%s) with cost %g and bound %g after %d, but the optimum is %g. %s",
           graph->seed, choice, bm_status_name(run->status), bm_reason_name(run->reason), run->cost,
           run->bound, (int)run->expanded, graph->optimum, run->failed ? run->error.message : "");
}

void assert_sound(const Graph *graph, const Run *run, const char *choice) {
  double sign = graph->sign, optimum = sign * graph->optimum;
  bool is_sound = !run->has_cost;
  if (graph->is_feasible) {
    is_sound = run->status != BM_STATUS_INFEASIBLE &&
               (!run->has_cost || sign * run->cost >= optimum) &&
               (!run->has_bound || sign * run->bound <= optimum) &&
               (run->status != BM_STATUS_OPTIMAL || run->cost == graph->optimum);
  }
  if (run->failed || !is_sound) complain(graph, run, choice);
}

void assert_solved(const Graph *graph, const Run *run, const char *choice) {
  assert_sound(graph, run, choice);
  if (run->reason != BM_REASON_PROVED) complain(graph, run, choice);
}
