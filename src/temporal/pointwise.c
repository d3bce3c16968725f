#include "temporal/pointwise.h"

static double arithmetic(Form form, const double *arguments, size_t count) {
  if (!count) {
    return form == FORM_MIN ? INFINITY : form == FORM_MAX ? -INFINITY : (double)(form != FORM_ADD);
  }
  double result = arguments[0];
  if (form == FORM_ABS) return fabs(result);
  if (form == FORM_SUBTRACT && count == 1) return -result;
  for (size_t i = 1; i < count; i++) {
    switch (form) {
    case FORM_ADD: result += arguments[i]; break;
    case FORM_SUBTRACT: result -= arguments[i]; break;
    case FORM_MULTIPLY: result *= arguments[i]; break;
    case FORM_DIVIDE: result /= arguments[i]; break;
    case FORM_MIN: result = least(result, arguments[i]); break;
    default: result = greatest(result, arguments[i]); break;
    }
  }
  return result;
}

static bool chain_holds(Form form, const double *arguments, size_t count) {
  bool holds = true;
  for (const double *pair = arguments; pair + 1 < arguments + count; pair++) {
    switch (form) {
    case FORM_LT: holds &= pair[0] < pair[1]; break;
    case FORM_LE: holds &= pair[0] <= pair[1]; break;
    case FORM_GT: holds &= pair[0] > pair[1]; break;
    default: holds &= pair[0] >= pair[1]; break;
    }
  }
  return holds;
}

static size_t count_holding(const double *arguments, size_t count) {
  size_t holding = 0;
  for (size_t i = 0; i < count; i++) holding += arguments[i] != 0;
  return holding;
}

static double truth(Form form, const double *arguments, size_t count) {
  switch (form) {
  case FORM_NOT: return arguments[0] == 0;
  case FORM_AND: return count_holding(arguments, count) == count;
  case FORM_OR: return count_holding(arguments, count) > 0;
  case FORM_IMPLIES:
    return (count_holding(arguments, count - 1) < count - 1) | (arguments[count - 1] != 0);
  case FORM_ITE: return arguments[0] != 0 ? arguments[1] : arguments[2];
  default: return chain_holds(form, arguments, count);
  }
}

static double chain_margin(bool ascending, const double *arguments, size_t count) {
  double margin = INFINITY;
  for (const double *pair = arguments; pair + 1 < arguments + count; pair++) {
    margin = least(margin, ascending ? pair[1] - pair[0] : pair[0] - pair[1]);
  }
  return margin;
}

static double robustness(Form form, const double *arguments, size_t count) {
  switch (form) {
  case FORM_NOT: return -arguments[0];
  case FORM_AND: return arithmetic(FORM_MIN, arguments, count);
  case FORM_OR: return arithmetic(FORM_MAX, arguments, count);
  case FORM_IMPLIES:
    return greatest(-arithmetic(FORM_MIN, arguments, count - 1), arguments[count - 1]);
  case FORM_ITE:
    return greatest(least(arguments[0], arguments[1]), least(-arguments[0], arguments[2]));
  default: return chain_margin(form == FORM_LT || form == FORM_LE, arguments, count);
  }
}

double pointwise(Form form, bm_semantics semantics, const double *arguments, size_t count) {
  if (form <= FORM_ABS) return arithmetic(form, arguments, count);
  return semantics == BM_TRUTH ? truth(form, arguments, count) : robustness(form, arguments, count);
}
