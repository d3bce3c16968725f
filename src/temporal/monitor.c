/* Evaluates a formula on a signal: builds its probes, recording inner formulas on the way. */
#include "temporal/probe.h"
#include "temporal/signal.h"
#include "temporal/ticks.h"

typedef struct Monitor {
  const bm_signal *signal;
  bm_semantics semantics;
  double *ticks; /* the rows' times */
  size_t rows;
  double scale;
  bm_error *error;
} Monitor;

/* How a value is stored: as it is, as 0 or 1, or for the user, with one zero and one NaN. */
typedef enum Storage { STORE_VALUE, STORE_TRUTH, STORE_RESULT } Storage;

static double stored(double value, Storage storage) {
  if (storage == STORE_VALUE) return value;
  if (storage == STORE_TRUTH) return value != 0;
  return isnan(value) ? NAN : value + 0.0;
}

static bool identical(double a, double b) {
  return a == b ? !signbit(a) == !signbit(b) : isnan(a) && isnan(b);
}

static void input_free(Input *input) {
  recording_free(&input->recording);
  free(input->slider.suffixes);
  *input = (Input){0};
}

static void probe_free(Probe *probe) {
  for (size_t i = 0; i < probe->count; i++) probe_free(&probe->operands[i]);
  free(probe->operands);
  free(probe->arguments);
  input_free(&probe->input);
  input_free(&probe->goal);
}

static Track row_track(const Monitor *monitor, const double *values) {
  return (Track){monitor->ticks, values, values, monitor->rows};
}

/* Leaves out the breakpoints at which nothing changes, but for the first and the last. A sampled
 * probe is read at the breakpoints only, and held. */
static bool record_sweep(const Monitor *monitor, Probe *probe, Sweep *sweep, bool sampled,
                         Storage storage, Recording *recording) {
  double end = monitor->ticks[monitor->rows - 1];
  double before = 0;
  double next = monitor->ticks[0];
  /* Pages that stay unused cost nothing, while growing would copy. */
  if (!recording_reserve(recording, monitor->rows)) return false;
  for (;;) {
    double time = next;
    next = sweep_next(sweep, time, end);
    double at = stored(probe_value(probe, time, 0), storage);
    if (time == end) return recording_add(recording, time, at, at);
    double after = sampled ? at : stored(probe_value(probe, time, 1), storage);
    if (recording->times.count && identical(before, at) && identical(at, after)) continue;
    if (!recording_add(recording, time, at, after)) return false;
    before = after;
  }
}

static bool build(const Monitor *monitor, const Node *node, Probe *probe);

static bool record(const Monitor *monitor, const Node *node, Storage storage, Input *input) {
  Probe probe = {0};
  Sweep sweep = {0};
  Track rows = row_track(monitor, NULL);
  bool by_rows = node->continuous || !node->temporal;
  bool done = build(monitor, node, &probe);
  if (done) {
    done = (by_rows ? sweep_add(&sweep, &rows, 0) : probe_breakpoints(&probe, &sweep)) &&
           record_sweep(monitor, &probe, &sweep, by_rows, storage, &input->recording);
    if (!done) out_of_memory(monitor->error);
  }
  input->track = recording_track(&input->recording);
  VECTOR_FREE(&sweep);
  probe_free(&probe);
  return done;
}

/* Only as much of the memory is touched as the window is wide. */
static bool attach_slider(const Monitor *monitor, Input *input) {
  input->slider.track = &input->track;
  input->slider.suffixes = calloc(2 * input->track.count, sizeof(Summary));
  return input->slider.suffixes || out_of_memory(monitor->error);
}

static void replace_input(Input *input, Recording recording) {
  input_free(input);
  input->recording = recording;
  input->track = recording_track(&recording);
}

static bool build_column(const Monitor *monitor, const Node *node, Probe *probe) {
  size_t column = 0;
  if (!bm_signal_find(monitor->signal, node->name, &column, monitor->error)) {
    node_locate(node, monitor->error);
    return false;
  }
  probe->input.track = row_track(monitor, bm_signal_values(monitor->signal, column));
  return true;
}

static bool build_operands(const Monitor *monitor, const Node *node, size_t count, Probe *probe) {
  probe->operands = calloc(count + 1, sizeof *probe->operands);
  probe->arguments = calloc(count + 1, sizeof *probe->arguments);
  if (!probe->operands || !probe->arguments) return out_of_memory(monitor->error);
  for (const Node *operand = node->first; probe->count < count; operand = operand->next) {
    if (!build(monitor, operand, &probe->operands[probe->count++])) return false;
  }
  return true;
}

static Storage condition_storage(const Monitor *monitor) {
  return monitor->semantics == BM_TRUTH ? STORE_TRUTH : STORE_VALUE;
}

static bool build_stl_until(const Monitor *monitor, const Node *node, Probe *probe) {
  Input *held = &probe->input;
  Input *goal = &probe->goal;
  if (!record(monitor, node->first, condition_storage(monitor), held) ||
      !record(monitor, node->first->next, condition_storage(monitor), goal)) {
    return false;
  }
  Recording refined[2] = {0};
  bool done = track_refine(&held->track, &goal->track, &refined[0]) &&
              track_refine(&goal->track, &held->track, &refined[1]);
  replace_input(held, refined[0]);
  replace_input(goal, refined[1]);
  if (!done) return out_of_memory(monitor->error);
  if (!attach_slider(monitor, held) || !attach_slider(monitor, goal)) return false;
  goal->slider.track = &held->track;
  goal->slider.goal = &goal->track;
  return true;
}

static bool refuse(const Monitor *monitor, const Node *node, const char *reason) {
  error_set(monitor->error, BM_ERROR_INPUT, "%s %s", node->name, reason);
  node_locate(node, monitor->error);
  return false;
}

static bool build_on_or_until(const Monitor *monitor, const Node *node, Probe *probe) {
  if (monitor->semantics != BM_TRUTH) return refuse(monitor, node, "has no robustness");
  probe->latest = -1;
  return build_operands(monitor, node, 1, probe) &&
         (node->form == FORM_ON || record(monitor, node->first->next, STORE_TRUTH, &probe->goal));
}

static bool build_by_rows(const Monitor *monitor, const Node *node, Probe *probe) {
  if (monitor->rows < 2) return refuse(monitor, node, "needs a signal of at least two rows");
  Input *input = &probe->input;
  if (!record(monitor, node->first, STORE_VALUE, input)) return false;
  double step =
      (monitor->ticks[monitor->rows - 1] - monitor->ticks[0]) / (double)(monitor->rows - 1);
  if (node->form == FORM_DIFFERENCE) {
    probe->to = step;
    return true;
  }
  Recording sums = {0};
  double sum = 0;
  bool done = true;
  for (size_t row = 0; row < monitor->rows && done; row++) {
    Instant now = {monitor->ticks[row], 0, 0};
    sum += track_value(&input->track, track_locate(&input->track, &input->passed_now, now));
    double value = step * sum / monitor->scale;
    done = recording_add(&sums, now.time, value, value);
  }
  replace_input(input, sums);
  return done || out_of_memory(monitor->error);
}

/* The probe must be freed even if this fails. */
static bool build(const Monitor *monitor, const Node *node, Probe *probe) {
  *probe = (Probe){.form = node->form,
                   .temporal = node->temporal,
                   .semantics = monitor->semantics,
                   .number = node->number,
                   .from = to_ticks(node->from, monitor->scale),
                   .to = to_ticks(node->to, monitor->scale),
                   .scale = monitor->scale};
  Input *input = &probe->input;
  switch (node->form) {
  case FORM_NUMBER: return true;
  case FORM_TRUTH: probe->number = truth_value(node->number != 0, monitor->semantics); return true;
  case FORM_COLUMN: return build_column(monitor, node, probe);
  case FORM_EVENTUALLY:
  case FORM_ALWAYS:
    return record(monitor, node->first, condition_storage(monitor), input) &&
           attach_slider(monitor, input);
  case FORM_STL_UNTIL: return build_stl_until(monitor, node, probe);
  case FORM_ON:
  case FORM_UNTIL: return build_on_or_until(monitor, node, probe);
  case FORM_DIFFERENCE:
  case FORM_RUNNING_SUM: return build_by_rows(monitor, node, probe);
  case FORM_LOOKUP:
  case FORM_GET:
  case FORM_SLOPE: return record(monitor, node->first, STORE_VALUE, input);
  case FORM_LEAST:
  case FORM_GREATEST:
  case FORM_INTEGRAL:
    return record(monitor, node->first, STORE_VALUE, input) && attach_slider(monitor, input);
  default: return build_operands(monitor, node, node->count, probe);
  }
}

static bool monitor_start(Monitor *monitor, const bm_formula *formula) {
  monitor->rows = bm_signal_rows(monitor->signal);
  monitor->ticks = malloc(monitor->rows * sizeof *monitor->ticks);
  if (!monitor->ticks) return out_of_memory(monitor->error);
  monitor->scale =
      ticks_choose(bm_signal_times(monitor->signal), monitor->rows, formula->root, monitor->ticks);
  return true;
}

typedef struct Query {
  double tick;
  size_t index;
} Query;

static int compare_queries(const void *left, const void *right) {
  double a = ((const Query *)left)->tick;
  double b = ((const Query *)right)->tick;
  return (a > b) - (a < b);
}

static bool order_queries(const Monitor *monitor, const double *times, size_t count,
                          Query *queries) {
  for (size_t i = 0; i < count; i++) {
    queries[i] = (Query){to_ticks(times[i], monitor->scale), i};
    if (queries[i].tick >= monitor->ticks[0] &&
        queries[i].tick <= monitor->ticks[monitor->rows - 1]) {
      continue;
    }
    return signal_lacks_time(monitor->signal, times[i], monitor->error);
  }
  qsort(queries, count, sizeof *queries, compare_queries);
  return true;
}

bool bm_formula_values(const bm_formula *formula, const bm_signal *signal, bm_semantics semantics,
                       const double *times, size_t count, double *values, bm_error *error) {
  Monitor monitor = {.signal = signal, .semantics = semantics, .error = error};
  Probe probe = {0};
  Query *queries = calloc(count + 1, sizeof *queries);
  if (!queries) return out_of_memory(error);
  bool done = monitor_start(&monitor, formula) && order_queries(&monitor, times, count, queries) &&
              build(&monitor, formula->root, &probe);
  for (size_t i = 0; i < count && done; i++) {
    values[queries[i].index] = stored(probe_value(&probe, queries[i].tick, 0), STORE_RESULT);
  }
  probe_free(&probe);
  free(monitor.ticks);
  free(queries);
  return done;
}

static bm_piece *pieces_of(const Monitor *monitor, const Track *track, size_t *count) {
  bm_piece *pieces = calloc(2 * track->count, sizeof *pieces);
  if (!pieces) {
    out_of_memory(monitor->error);
    return NULL;
  }
  *count = 0;
  for (size_t i = 0; i < track->count; i++) {
    double time = track->times[i] / monitor->scale;
    bool is_last = i + 1 == track->count;
    if (is_last || !identical(track->at[i], track->after[i])) {
      pieces[(*count)++] = (bm_piece){time, time, track->at[i]};
    }
    if (is_last) break;
    pieces[(*count)++] = (bm_piece){time, track->times[i + 1] / monitor->scale, track->after[i]};
  }
  return pieces;
}

bm_piece *bm_formula_pieces(const bm_formula *formula, const bm_signal *signal,
                            bm_semantics semantics, size_t *count, bm_error *error) {
  Monitor monitor = {.signal = signal, .semantics = semantics, .error = error};
  Input whole = {0};
  bool done =
      monitor_start(&monitor, formula) && record(&monitor, formula->root, STORE_RESULT, &whole);
  bm_piece *pieces = done ? pieces_of(&monitor, &whole.track, count) : NULL;
  input_free(&whole);
  free(monitor.ticks);
  return pieces;
}
