#include "temporal/oracle.h"

#include <math.h>
#include <string.h>

#include "base/real.h"

enum { FOREVER = 1000, NOWHERE = -1 };

/* From `low` to `high`, in halves. An odd half stands for the whole gap that it is the middle of,
 * so the times at which a span starts and ends are given apart. */
typedef struct Span {
  int low, high, goal;
  int start, end;
} Span;

int trial_draw(Trial *trial, int bound) {
  trial->random = trial->random * 6364136223846793005U + 1442695040888963407U;
  return (int)(trial->random >> 33) % bound;
}

void trial_draw_signal(Trial *trial) {
  trial->rows = 1 + trial_draw(trial, MOST_ROWS);
  int time = 0;
  for (int row = 0; row < trial->rows; row++) {
    if (row) time += 1 + trial_draw(trial, 3);
    /* Keeps the mean step of D and I whole. */
    while (row && row == trial->rows - 1 && time % row) time++;
    trial->row_halves[row] = trial->last_half = 2 * time;
    trial->columns[0][row] = trial_draw(trial, 9) - 4;
    trial->columns[1][row] = trial_draw(trial, 2);
  }
}

static double lesser(double a, double b) { return isnan(a) || isnan(b) ? NAN : fmin(a, b); }
static double greater(double a, double b) { return -lesser(-a, -b); }

static double margin(const Trial *trial, bool holds) {
  return trial->robust ? (holds ? INFINITY : -INFINITY) : (double)holds;
}

static double condition(const Trial *trial, double value) {
  return trial->robust ? value : (double)(value != 0);
}

static double negation(const Trial *trial, double value) {
  return trial->robust ? -value : (double)(value == 0);
}

static double below(const Trial *trial, double a, double b, bool or_equal) {
  return trial->robust ? b - a : (double)(a < b || (or_equal && a == b));
}

typedef struct Function {
  const char *name;
  int arity;
} Function;

static const Function functions[] = {{"+", 2},   {"-", 1},   {"-", 3},   {"*", 2},   {"/", 2},
                                     {"min", 2}, {"max", 2}, {"abs", 1}, {"<", 2},   {"<=", 3},
                                     {">", 3},   {">=", 2},  {"not", 1}, {"and", 2}, {"or", 2},
                                     {"->", 3},  {"ite", 3}};

static double apply(const Trial *trial, int function, double a, double b, double c) {
  double p = condition(trial, a);
  double q = condition(trial, b);
  switch (function) {
  case 0: return a + b;
  case 1: return -a;
  case 2: return a - b - c;
  case 3: return a * b;
  case 4: return a / (fabs(b) + 1);
  case 5: return lesser(a, b);
  case 6: return greater(a, b);
  case 7: return fabs(a);
  case 8: return below(trial, a, b, false);
  case 9: return lesser(below(trial, a, b, true), below(trial, b, c, true));
  case 10: return lesser(below(trial, b, a, false), below(trial, c, b, false));
  case 11: return below(trial, b, a, true);
  case 12: return negation(trial, a);
  case 13: return lesser(p, q);
  case 14: return greater(p, q);
  case 15: return greater(negation(trial, a), greater(negation(trial, b), condition(trial, c)));
  default: return trial->robust ? greater(lesser(a, b), lesser(-a, c)) : (a != 0 ? b : c);
  }
}

static int row_at(const Trial *trial, int half) {
  int row = trial->rows - 1;
  while (trial->row_halves[row] > half) row--;
  return row;
}

Values trial_hold(const Trial *trial, Values values) {
  for (int t = 0; t <= trial->last_half && values.continuous; t++) {
    values.at[t] = values.at[trial->row_halves[row_at(trial, t)]];
  }
  values.continuous = false;
  return values;
}

static Values draw_operand(Trial *trial, int depth) {
  return trial_hold(trial, trial_draw_formula(trial, depth - 1));
}

static Values draw_aggregate(Trial *trial, int depth, const Span *spans);

/* Of aggregates if there are spans, and otherwise of formulas. */
static Values draw_function(Trial *trial, int depth, const Span *spans) {
  int function = trial_draw(trial, LENGTH(functions));
  if (spans && function == 4) function = 0;
  text_format(&trial->formula, " (%s", functions[function].name);
  Values operands[3] = {0};
  Values result = {0};
  for (int i = 0; i < functions[function].arity; i++) {
    /* The sign of a zero that a minimum picks is unspecified, so none may divide. */
    bool divides = function == 4 && i == 1;
    if (divides) text_format(&trial->formula, " (+ 1 (abs");
    operands[i] =
        spans ? draw_aggregate(trial, depth - 1, spans) : trial_draw_formula(trial, depth - 1);
    if (divides) text_format(&trial->formula, "))");
    result.continuous |= operands[i].continuous;
  }
  text_format(&trial->formula, ")");
  for (int t = 0; t <= trial->last_half; t++) {
    result.at[t] = apply(trial, function, operands[0].at[t], operands[1].at[t], operands[2].at[t]);
  }
  return result;
}

static double aggregate(const char *name, const double *values, Span span) {
  if (strcmp(name, "Get") == 0) return values[span.goal];
  if (*name == 'D') {
    bool lasts = span.start < span.end;
    return lasts ? (values[span.high] - values[span.low]) / ((span.end - span.start) / 2.0) : 0;
  }
  double result = *name == 'I' ? 0 : name[1] == 'i' ? INFINITY : -INFINITY;
  for (int s = span.low; s <= span.high; s++) {
    double duration = (fmin(s + 1, span.end) - fmax(s - 1, span.start)) / 2;
    if (*name == 'I' && s % 2 && duration > 0) result += values[s] * duration;
    if (*name == 'M') result = (name[1] == 'i' ? lesser : greater)(result, values[s]);
  }
  return result;
}

static Values draw_aggregate(Trial *trial, int depth, const Span *spans) {
  if (depth > 1 && !trial_draw(trial, 4)) return draw_function(trial, depth, spans);
  static const char *const names[] = {"Get", "Min", "Max", "I", "D"};
  int first = spans[0].goal == NOWHERE;
  int kind = first + trial_draw(trial, (trial->units_per_time == 1 ? 5 : 3) - first);
  text_format(&trial->formula, " (%s", names[kind]);
  Values operand = draw_operand(trial, depth);
  text_format(&trial->formula, ")");
  Values result = {.continuous = kind >= 3};
  for (int t = 0; t <= trial->last_half; t++) {
    result.at[t] = aggregate(names[kind], operand.at, spans[t]);
  }
  return result;
}

static void write_time(Trial *trial, int units) {
  text_format(&trial->formula, " ");
  double time = abs(units) == FOREVER ? units * (double)INFINITY : units;
  text_real(&trial->formula, time / trial->units_per_time, REAL_PLAIN);
}

/* Writes the operator and its window, and fills in the window at every half. True for the past. */
static bool draw_window(Trial *trial, const char *name, Span *windows) {
  int from = trial_draw(trial, 2) ? 0 : trial_draw(trial, 5);
  int to = trial_draw(trial, 5) ? from + trial_draw(trial, 6) : FOREVER;
  if (!strstr(name, "Until") && !trial_draw(trial, 4)) from = -from;
  if (!trial_draw(trial, 3)) {
    int mirrored = -from;
    from = -to;
    to = mirrored;
  }
  text_format(&trial->formula, " (%s (", name);
  write_time(trial, from);
  write_time(trial, to);
  text_format(&trial->formula, ")");
  for (int t = 0; t <= trial->last_half; t++) {
    int low = t + 2 * from < 0 ? 0 : t + 2 * from;
    int high = t + 2 * to > trial->last_half ? trial->last_half : t + 2 * to;
    windows[t] = (Span){low, high, NOWHERE, low, high};
  }
  return from < 0;
}

static Values draw_eventually_or_always(Trial *trial, int depth, bool always) {
  Span windows[MOST_HALVES] = {0};
  draw_window(trial, always ? "G" : "F", windows);
  Values operand = draw_operand(trial, depth);
  Values result = {0};
  for (int t = 0; t <= trial->last_half; t++) {
    result.at[t] = margin(trial, always);
    for (int s = windows[t].low; s <= windows[t].high; s++) {
      result.at[t] = (always ? lesser : greater)(result.at[t], condition(trial, operand.at[s]));
    }
  }
  return result;
}

static Values draw_stl_until(Trial *trial, int depth) {
  Span windows[MOST_HALVES] = {0};
  draw_window(trial, "StlUntil", windows);
  Values held = draw_operand(trial, depth);
  Values goal = draw_operand(trial, depth);
  Values result = {0};
  for (int t = 0; t <= trial->last_half; t++) {
    result.at[t] = margin(trial, false);
    for (int s = windows[t].low; s <= windows[t].high; s++) {
      double value = condition(trial, goal.at[s]);
      for (int r = s < t ? s : t; r <= (s < t ? t : s); r++) {
        value = lesser(value, condition(trial, held.at[r]));
      }
      result.at[t] = greater(result.at[t], value);
    }
  }
  return result;
}

/* The span from t to the nearest half of the window where the goal holds; false if there is none.
 */
static bool narrow(Span *span, int t, bool past, const double *goal) {
  int nearest = past ? span->high : span->low;
  int step = past ? -1 : 1;
  for (int s = nearest; s >= span->low && s <= span->high; s += step) {
    if (goal[s] == 0) continue;
    int time = s % 2 && s != nearest ? s - step : s;
    *span = past ? (Span){s, t, s, time, t} : (Span){t, s, s, t, time};
    return true;
  }
  *span = (Span){t, t, t, t, t};
  return false;
}

static Values draw_until(Trial *trial, int depth) {
  Span spans[MOST_HALVES] = {0};
  bool past = draw_window(trial, "Until", spans);
  text_format(&trial->formula, " 9");
  /* The goal is written last, but needed first. */
  Text before = trial->formula;
  trial->formula = (Text){0};
  Values goal = draw_operand(trial, depth);
  Text goal_text = trial->formula;
  trial->formula = before;
  bool met[MOST_HALVES] = {0};
  for (int t = 0; t <= trial->last_half; t++) met[t] = narrow(&spans[t], t, past, goal.at);
  Values result = draw_aggregate(trial, depth, spans);
  for (int t = 0; t <= trial->last_half; t++) result.at[t] = met[t] ? result.at[t] : 9;
  text_format(&trial->formula, "%s", text_string(&goal_text));
  text_free(&goal_text);
  return result;
}

static Values draw_on(Trial *trial, int depth) {
  Span windows[MOST_HALVES] = {0};
  draw_window(trial, "On", windows);
  return draw_aggregate(trial, depth, windows);
}

static Values draw_lookup(Trial *trial, int depth) {
  int delay = trial_draw(trial, 9) - 4;
  text_format(&trial->formula, " (Lookup");
  write_time(trial, delay);
  text_format(&trial->formula, " 7");
  Values operand = draw_operand(trial, depth);
  Values result = {0};
  for (int t = 0; t <= trial->last_half; t++) {
    int s = t + 2 * delay;
    result.at[t] = s >= 0 && s <= trial->last_half ? operand.at[s] : 7;
  }
  return result;
}

static Values draw_difference_or_sum(Trial *trial, int depth, bool sum) {
  text_format(&trial->formula, sum ? " (I" : " (D");
  Values operand = draw_operand(trial, depth);
  int step = trial->last_half / 2 / (trial->rows - 1);
  Values result = {0};
  for (int t = 0; t <= trial->last_half; t++) {
    int s = t + 2 * step;
    double total = 0;
    for (int row = 0; row <= row_at(trial, t); row++) total += operand.at[trial->row_halves[row]];
    double slope = s > trial->last_half ? -INFINITY : (operand.at[s] - operand.at[t]) / step;
    result.at[t] = sum ? step * total : slope;
  }
  return result;
}

static Values draw_leaf(Trial *trial) {
  static const char *const texts[] = {"x0", "x1", "x0", "x1", "x0", "x1", "2", "true", "false"};
  int kind = trial_draw(trial, LENGTH(texts));
  text_format(&trial->formula, " %s", texts[kind]);
  Values result = {0};
  for (int t = 0; t <= trial->last_half; t++) {
    double constant = kind == 6 ? 2 : margin(trial, kind == 7);
    result.at[t] = kind < 6 ? trial->columns[kind % 2][row_at(trial, t)] : constant;
  }
  return result;
}

Values trial_draw_formula(Trial *trial, int depth) {
  if (depth <= 0) return draw_leaf(trial);
  int kind = trial_draw(trial, trial->robust ? 9 : 13);
  bool by_rows = trial->rows > 1 && trial->units_per_time == 1;
  Values result;
  if (kind < 3 || (kind == 8 && !by_rows)) return draw_function(trial, depth, NULL);
  if (kind < 5) {
    result = draw_eventually_or_always(trial, depth, kind == 4);
  } else if (kind < 7) {
    result = draw_stl_until(trial, depth);
  } else if (kind == 7) {
    result = draw_lookup(trial, depth);
  } else if (kind == 8) {
    result = draw_difference_or_sum(trial, depth, trial_draw(trial, 2));
  } else {
    result = kind < 11 ? draw_on(trial, depth) : draw_until(trial, depth);
  }
  text_format(&trial->formula, ")");
  return result;
}
