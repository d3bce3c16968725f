#include "temporal/signal.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/real.h"

enum { COLUMNS_LISTED = 20 };

bm_signal *signal_allocate(size_t capacity, size_t columns, bm_error *error) {
  bm_signal *signal = calloc(1, sizeof *signal);
  if (signal) {
    signal->columns = columns;
    signal->series = ARENA_NEW(&signal->arena, double *, columns + 1);
    signal->about = ARENA_NEW(&signal->arena, Column, columns + 1);
    bool allocated = signal->series && signal->about;
    for (size_t i = 0; i <= columns && allocated; i++) {
      signal->series[i] = calloc(capacity, sizeof(double));
      allocated = signal->series[i];
    }
    if (allocated) return signal;
  }
  bm_signal_free(signal);
  out_of_memory(error);
  return NULL;
}

void bm_signal_free(bm_signal *signal) {
  if (!signal) return;
  for (size_t i = 0; signal->series && i <= signal->columns; i++) free(signal->series[i]);
  arena_free(&signal->arena);
  free(signal);
}

bool signal_keep(bm_signal *signal, const char **field, const char *text, bm_error *error) {
  if (!text || !*text) return true;
  *field = arena_string(&signal->arena, text, strlen(text));
  return *field || out_of_memory(error);
}

/* The shortest text that reads back as `number`, without a final ".0". */
static void text_number(Text *text, double number) {
  bool moderate = number == 0 || (fabs(number) >= 1e-5 && fabs(number) < 1e16);
  text_real(text, number, moderate ? REAL_PLAIN : REAL_COMPACT);
}

/* Makes an input error of the message, and frees it. */
static bool fail_with(Text *message, bm_error *error) {
  error_set(error, BM_ERROR_INPUT, "%s", text_string(message));
  text_free(message);
  return false;
}

bool signal_check_time(const bm_signal *signal, size_t row, bm_error *error) {
  const double *times = signal->series[0];
  if (!isfinite(times[row])) return FAIL(error, BM_ERROR_INPUT, "a time must be finite");
  if (!row || times[row] > times[row - 1]) return true;
  Text message = {0};
  text_format(&message, "times must increase, but ");
  text_number(&message, times[row]);
  text_format(&message, " follows ");
  text_number(&message, times[row - 1]);
  return fail_with(&message, error);
}

bool signal_lacks_time(const bm_signal *signal, double time, bm_error *error) {
  Text message = {0};
  text_format(&message, "time ");
  text_number(&message, time);
  text_format(&message, " is outside the signal, which runs from ");
  text_number(&message, signal->series[0][0]);
  text_format(&message, " to ");
  text_number(&message, signal->series[0][signal->rows - 1]);
  return fail_with(&message, error);
}

static bool fill(bm_signal *signal, const double *times, const double *values,
                 const char *const *names, bm_error *error) {
  memcpy(signal->series[0], times, signal->rows * sizeof *times);
  for (size_t row = 0; row < signal->rows; row++) {
    if (signal_check_time(signal, row, error)) continue;
    error_prepend(error, "row %zu: ", row + 1);
    return false;
  }
  for (size_t i = 0; i < signal->columns; i++) {
    memcpy(signal->series[i + 1], values + i * signal->rows, signal->rows * sizeof *values);
    if (names && !signal_keep(signal, &signal->about[i].name, names[i], error)) return false;
  }
  return true;
}

bm_signal *bm_signal_new(const double *times, size_t rows, const double *values,
                         const char *const *names, size_t columns, bm_error *error) {
  if (!rows || !columns) {
    error_set(error, BM_ERROR_INPUT, "a signal needs at least one %s", columns ? "row" : "column");
    return NULL;
  }
  bm_signal *signal = signal_allocate(rows, columns, error);
  if (!signal) return NULL;
  signal->rows = rows;
  if (fill(signal, times, values, names, error)) return signal;
  bm_signal_free(signal);
  return NULL;
}

size_t bm_signal_rows(const bm_signal *signal) { return signal->rows; }
size_t bm_signal_columns(const bm_signal *signal) { return signal->columns; }
const double *bm_signal_times(const bm_signal *signal) { return signal->series[0]; }
const char *bm_signal_name(const bm_signal *signal, size_t column) {
  return signal->about[column].name;
}

const double *bm_signal_values(const bm_signal *signal, size_t column) {
  return signal->series[column + 1];
}

/* N for a name of the form xN, or else SIZE_MAX. */
static size_t position_of(const char *name) {
  if (*name != 'x' || !name[1] || name[1 + strspn(name + 1, "0123456789")]) return SIZE_MAX;
  return strtoul(name + 1, NULL, 10);
}

static bool unknown_column(const bm_signal *signal, const char *name, bm_error *error) {
  Text message = {0};
  text_format(&message, "unknown column '%.200s'; the signal has", name);
  for (size_t i = 0; i < signal->columns && i < COLUMNS_LISTED; i++) {
    text_format(&message, "%s x%zu", i ? "," : "", i);
    if (signal->about[i].name) text_format(&message, " '%.60s'", signal->about[i].name);
  }
  if (signal->columns > COLUMNS_LISTED) text_format(&message, ", ...");
  if (strstr(text_string(&message), UNKNOWN_CHARACTER)) {
    text_format(&message, " (the file is in a legacy code page: save it as UTF-8)");
  }
  return fail_with(&message, error);
}

static bool find_named(const bm_signal *signal, const char *name, bool by_alias, size_t *found,
                       bm_error *error) {
  for (size_t i = 0; i < signal->columns; i++) {
    const char *own = by_alias ? signal->about[i].alias : signal->about[i].name;
    if (!own || strcmp(own, name) != 0) continue;
    if (*found != SIZE_MAX) {
      return FAIL(error, BM_ERROR_INPUT, "two columns are named '%s': write x%zu or x%zu", name,
                  *found, i);
    }
    *found = i;
  }
  return true;
}

bool bm_signal_find(const bm_signal *signal, const char *name, size_t *column, bm_error *error) {
  size_t found = SIZE_MAX;
  if (!find_named(signal, name, false, &found, error)) return false;
  if (found == SIZE_MAX && !find_named(signal, name, true, &found, error)) return false;
  if (found == SIZE_MAX) found = position_of(name);
  if (found >= signal->columns) return unknown_column(signal, name, error);
  *column = found;
  const char *fault = signal->about[found].fault;
  return !fault || FAIL(error, BM_ERROR_INPUT, "%s", fault);
}

/* A name that a spreadsheet would run as a formula, or a reader take for a number, gets an
 * apostrophe in front. Reading drops it. */
static void write_name(Text *text, const char *name) {
  bool guarded = strchr("=+-@'\t\r.0123456789", *name);
  bool quoted = guarded || strpbrk(name, ",;|\"\t\r\n ");
  text_format(text, "%s%s", quoted ? "\"" : "", guarded ? "'" : "");
  for (; *name; name++) text_write(text, *name == '"' ? "\"\"" : name, *name == '"' ? 2 : 1);
  if (quoted) text_write(text, "\"", 1);
}

char *bm_signal_csv(const bm_signal *signal, bm_error *error) {
  Text text = {0};
  text_format(&text, "time");
  for (size_t i = 0; i < signal->columns; i++) {
    text_write(&text, ",", 1);
    if (signal->about[i].name) write_name(&text, signal->about[i].name);
  }
  for (size_t row = 0; row < signal->rows; row++) {
    for (size_t i = 0; i <= signal->columns; i++) {
      text_write(&text, i ? "," : "\n", 1);
      if (!i || !signal->about[i - 1].fault) text_number(&text, signal->series[i][row]);
    }
  }
  text_write(&text, "\n", 1);
  return text_release(&text, error);
}

bool bm_signal_write(const bm_signal *signal, const char *path, bm_error *error) {
  char *csv = bm_signal_csv(signal, error);
  bool written = csv && file_replace(path, csv, strlen(csv), error);
  free(csv);
  return written;
}
