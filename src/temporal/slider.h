/* Folds a sliding range of cells in constant amortised time, whatever its width.
 *
 * The range is split at `middle`. The fold of every suffix of the left part is stored, and the
 * right part is folded as it grows. When the left part runs out, the whole range becomes the left
 * part. Nothing is ever subtracted, so sums do not drift and an infinity leaves with its cell. */
#ifndef TEMPORAL_SLIDER_H
#define TEMPORAL_SLIDER_H

#include "temporal/pointwise.h"
#include "temporal/track.h"

typedef enum Fold { FOLD_LEAST, FOLD_GREATEST, FOLD_INTEGRAL, FOLD_UNTIL, FOLD_SINCE } Fold;

/* For an until, `value` is its margin within the range, and `held` the least of its left operand.
 */
typedef struct Summary {
  double value, held;
} Summary;

typedef struct Slider {
  const Track *track;
  const Track *goal; /* an until's right operand, on the same breakpoints */
  Summary *suffixes; /* room for every cell; item i folds the last i + 1 cells of the left part */
  Cell first, middle, end;
  Summary right;
} Slider;

static inline Summary summary_of_nothing(Fold fold) {
  double value = fold == FOLD_LEAST ? INFINITY : fold == FOLD_INTEGRAL ? 0 : -INFINITY;
  return (Summary){value, INFINITY};
}

static inline Summary summary_of_cell(const Slider *slider, Fold fold, Cell cell) {
  double value = track_value(slider->track, cell);
  if (fold == FOLD_INTEGRAL) {
    const double *times = slider->track->times + cell / 2;
    return (Summary){cell & 1 ? value * (times[1] - times[0]) : 0, 0};
  }
  if (fold < FOLD_UNTIL) return (Summary){value, 0};
  return (Summary){least(value, track_value(slider->goal, cell)), value};
}

static inline Summary summary_join(Fold fold, Summary early, Summary late) {
  if (fold == FOLD_LEAST) return (Summary){least(early.value, late.value), 0};
  if (fold == FOLD_GREATEST) return (Summary){greatest(early.value, late.value), 0};
  if (fold == FOLD_INTEGRAL) return (Summary){early.value + late.value, 0};
  Summary near = fold == FOLD_UNTIL ? early : late;
  Summary far = fold == FOLD_UNTIL ? late : early;
  return (Summary){greatest(near.value, least(near.held, far.value)), least(near.held, far.held)};
}

/* Folds the cells from `low` to `high`. Inlined, so that each caller gets its own fold's loop. */
__attribute__((always_inline)) static inline Summary slider_fold(Slider *slider, Fold fold,
                                                                 Cell low, Cell high) {
  if (low > high) return summary_of_nothing(fold);
  if (!slider->end) { /* the first range is often the only one, so it stores no suffixes */
    Summary whole = summary_of_nothing(fold);
    for (Cell cell = high; cell >= low; cell--) {
      whole = summary_join(fold, summary_of_cell(slider, fold, cell), whole);
    }
    slider->end = high + 1;
    return whole;
  }
  if (low < slider->first || low >= slider->middle || high + 1 < slider->end) {
    Summary suffix = slider->right = summary_of_nothing(fold);
    for (Cell cell = high; cell >= low; cell--) {
      suffix = summary_join(fold, summary_of_cell(slider, fold, cell), suffix);
      slider->suffixes[high - cell] = suffix;
    }
    slider->first = low;
    slider->middle = slider->end = high + 1;
  }
  for (; slider->end <= high; slider->end++) {
    slider->right = summary_join(fold, slider->right, summary_of_cell(slider, fold, slider->end));
  }
  return summary_join(fold, slider->suffixes[slider->middle - 1 - low], slider->right);
}

#endif
