#include "temporal/probe.h"

/* What an aggregate covers. Under Until, the goal is met at one of its ends. */
typedef struct Span {
  Instant low, high;
  bool met_at_low;
} Span;

/* Empty if low > high. */
typedef struct Range {
  Cell low, high;
} Range;

static inline Range range_of(Input *input, const Span *span) {
  Cell low = track_locate(&input->track, &input->passed_low, span->low);
  Cell high = track_locate(&input->track, &input->passed_high, span->high);
  Cell last = track_last(&input->track);
  return (Range){low < 0 ? 0 : low, high > last ? last : high};
}

static inline Span window_of(const Probe *probe, double time, int side) {
  return (Span){{time, probe->from, side}, {time, probe->to, side}, false};
}

static double clipped_time(const Track *track, Instant instant) {
  double time = instant.time + instant.offset;
  return least(greatest(time, track->times[0]), track->times[track->count - 1]);
}

/* An infinite value adds nothing if it lasts no time. */
static double area(const Track *track, Cell cell, double start, double end) {
  return cell & 1 && start < end ? track_value(track, cell) * (end - start) : 0;
}

static double integral(Input *input, Range range, double start, double end) {
  const Track *track = &input->track;
  if (range.low == range.high) return area(track, range.low, start, end);
  return area(track, range.low, start, track->times[(range.low + 1) / 2]) +
         slider_fold(&input->slider, FOLD_INTEGRAL, range.low + 1, range.high - 1).value +
         area(track, range.high, track->times[range.high / 2], end);
}

static double slope_or_integral(Probe *probe, const Span *span, Range range) {
  const Track *track = &probe->input.track;
  double start = clipped_time(track, span->low);
  double end = clipped_time(track, span->high);
  if (range.low > range.high || start >= end) return 0;
  if (probe->form == FORM_INTEGRAL)
    return integral(&probe->input, range, start, end) / probe->scale;
  double rise = track_value(track, range.high) - track_value(track, range.low);
  return rise / ((end - start) / probe->scale);
}

static double aggregate(Probe *probe, const Span *span) {
  if (is_pointwise(probe->form)) {
    for (size_t i = 0; i < probe->count; i++) {
      probe->arguments[i] = aggregate(&probe->operands[i], span);
    }
    return pointwise(probe->form, BM_TRUTH, probe->arguments, probe->count);
  }
  Input *input = &probe->input;
  Range range = range_of(input, span);
  switch (probe->form) {
  case FORM_LEAST: return slider_fold(&input->slider, FOLD_LEAST, range.low, range.high).value;
  case FORM_GREATEST:
    return slider_fold(&input->slider, FOLD_GREATEST, range.low, range.high).value;
  case FORM_GET: return track_value(&input->track, span->met_at_low ? range.low : range.high);
  default: return slope_or_integral(probe, span, range);
  }
}

static double eventually_or_always(Probe *probe, double time, int side) {
  Span window = window_of(probe, time, side);
  Range range = range_of(&probe->input, &window);
  Slider *slider = &probe->input.slider;
  if (range.low > range.high) return truth_value(probe->form == FORM_ALWAYS, probe->semantics);
  return probe->form == FORM_ALWAYS
             ? slider_fold(slider, FOLD_LEAST, range.low, range.high).value
             : slider_fold(slider, FOLD_GREATEST, range.low, range.high).value;
}

/* The left operand holds up to the window, and the until holds within it. */
static double stl_until(Probe *probe, double time, int side) {
  Input *input = &probe->input;
  Span window = window_of(probe, time, side);
  Range range = range_of(input, &window);
  if (range.low > range.high) return truth_value(false, probe->semantics);
  Cell now = track_locate(&input->track, &input->passed_now, (Instant){time, 0, side});
  Slider *within = &probe->goal.slider;
  if (probe->from < 0) {
    return least(slider_fold(&input->slider, FOLD_LEAST, range.high, now).value,
                 slider_fold(within, FOLD_SINCE, range.low, range.high).value);
  }
  return least(slider_fold(&input->slider, FOLD_LEAST, now, range.low).value,
               slider_fold(within, FOLD_UNTIL, range.low, range.high).value);
}

/* Narrows the window to the span from now to the first instant at which the goal holds. */
static bool find_first(Probe *probe, Range range, Span *span) {
  const Track *goal = &probe->goal.track;
  Cell cell = probe->found > range.low ? probe->found : range.low;
  while (cell <= range.high && track_value(goal, cell) == 0) cell++;
  probe->found = cell;
  if (cell > range.high) return false;
  span->high = cell == range.low ? span->low : (Instant){goal->times[cell / 2], 0, (int)(cell & 1)};
  span->low.offset = 0;
  return true;
}

static bool find_latest(Probe *probe, Range range, Span *span) {
  const Track *goal = &probe->goal.track;
  for (; probe->found <= range.high; probe->found++) {
    if (track_value(goal, probe->found) != 0) probe->latest = probe->found;
  }
  Cell cell = probe->latest;
  if (cell < range.low) return false;
  span->low =
      cell == range.high ? span->high : (Instant){goal->times[(cell + 1) / 2], 0, -(int)(cell & 1)};
  span->high.offset = 0;
  span->met_at_low = true;
  return true;
}

static double until(Probe *probe, double time, int side) {
  Span span = window_of(probe, time, side);
  Range range = range_of(&probe->goal, &span);
  bool met = probe->from < 0 ? find_latest(probe, range, &span) : find_first(probe, range, &span);
  return met ? aggregate(probe->operands, &span) : probe->number;
}

static double lookup(Probe *probe, double time, int side) {
  Input *input = &probe->input;
  Cell cell = track_locate(&input->track, &input->passed_low, (Instant){time, probe->from, side});
  bool inside = cell >= 0 && cell <= track_last(&input->track);
  return inside ? track_value(&input->track, cell) : probe->number;
}

static double difference(Probe *probe, double time, int side) {
  Input *input = &probe->input;
  Cell later = track_locate(&input->track, &input->passed_high, (Instant){time, probe->to, side});
  if (later > track_last(&input->track)) return -INFINITY;
  double rise = track_value(&input->track, later) - lookup(probe, time, side);
  return rise / (probe->to / probe->scale);
}

/* Not inlined, so that the far more frequent pointwise calls stay light. */
__attribute__((noinline)) static double temporal_value(Probe *probe, double time, int side) {
  switch (probe->form) {
  case FORM_DIFFERENCE: return difference(probe, time, side);
  case FORM_EVENTUALLY:
  case FORM_ALWAYS: return eventually_or_always(probe, time, side);
  case FORM_STL_UNTIL: return stl_until(probe, time, side);
  case FORM_UNTIL: return until(probe, time, side);
  case FORM_ON: {
    Span window = window_of(probe, time, side);
    return aggregate(probe->operands, &window);
  }
  default: return lookup(probe, time, side);
  }
}

static inline double leaf_value(Probe *probe, double time) {
  if (probe->form != FORM_COLUMN) return probe->number;
  Input *input = &probe->input;
  return input->track
      .at[track_locate(&input->track, &input->passed_now, (Instant){time, 0, 0}) >> 1];
}

double probe_value(Probe *probe, double time, int side) {
  if (probe->form <= FORM_COLUMN) return leaf_value(probe, time);
  if (!is_pointwise(probe->form)) return temporal_value(probe, time, side);
  for (size_t i = 0; i < probe->count; i++) {
    Probe *operand = &probe->operands[i];
    if (side && !operand->temporal) continue;
    probe->arguments[i] =
        operand->form <= FORM_COLUMN ? leaf_value(operand, time) : probe_value(operand, time, side);
  }
  return pointwise(probe->form, probe->semantics, probe->arguments, probe->count);
}

static bool add_input(const Input *input, const Probe *timing, Sweep *sweep) {
  if (!input->track.count) return true;
  bool reads_now = timing->form == FORM_UNTIL || timing->form == FORM_STL_UNTIL;
  return sweep_add(sweep, &input->track, timing->from) &&
         sweep_add(sweep, &input->track, timing->to) &&
         (!reads_now || sweep_add(sweep, &input->track, 0));
}

/* An aggregate follows the window of `owner`, its On or Until. */
static bool add_breakpoints(const Probe *probe, const Probe *owner, Sweep *sweep) {
  const Probe *timing = owner ? owner : probe;
  if (probe->form == FORM_ON || probe->form == FORM_UNTIL) owner = probe;
  for (size_t i = 0; i < probe->count; i++) {
    if (!add_breakpoints(&probe->operands[i], owner, sweep)) return false;
  }
  return add_input(&probe->input, timing, sweep) && add_input(&probe->goal, timing, sweep);
}

bool probe_breakpoints(const Probe *probe, Sweep *sweep) {
  return add_breakpoints(probe, NULL, sweep);
}
