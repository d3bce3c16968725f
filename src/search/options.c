/* Setting and reading options by name. */
#include "search/options.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <strings.h>

#include "base/nearest.h"
#include "base/real.h"

/* Below this, waiting for each other costs threads more than they gain. */
enum { LEAST_SHARE = 128 };

static const OptionRow *find_row(const char *name, bm_error *error) {
  const OptionRow *row = (const OptionRow *)bm_option_find(name);
  if (row) return row;
  error_set(error, BM_ERROR_INPUT, "unknown option '%s'", name);
  error_suggest(error, bm_option_nearest(name));
  return NULL;
}

static Word bit_of(const OptionRow *row) { return (Word)1 << (row - option_table); }

static bool store(Options *options, const OptionRow *row, const void *value, size_t size) {
  memcpy((char *)options + row->offset, value, size);
  options->given |= bit_of(row);
  return true;
}

static void describe_range(const OptionRow *row, bm_error *error) {
  if (row->most > 0 && row->most < 1e18) {
    error_append(error, " from %.0f to %.0f", row->least, row->most);
  } else {
    error_append(error, " of at least %.0f", row->least);
  }
}

/* Says what the option takes. */
static bool refuse(const OptionRow *row, bm_error *error) {
  static const char *const wanted[] = {
      [BM_OPTION_BOOL] = "true or false",
      [BM_OPTION_COUNT] = "a whole number",
      [BM_OPTION_REAL] = "a number",
      [BM_OPTION_BYTES] = "a number of bytes, such as 512M",
      [BM_OPTION_COST] = "a number",
      [BM_OPTION_CHOICE] = "one of",
      [BM_OPTION_TEXT] = "text",
      [BM_OPTION_EXPRESSION] = "a numeric expression of the state",
      [BM_OPTION_FUNCTION] = "a function",
      [BM_OPTION_PATH] = "a solution",
      [BM_OPTION_COSTS] = "a numeric expression for each transition",
  };
  const bm_option_info *info = &row->info;
  error_set(error, BM_ERROR_INPUT, "option '%s' takes %s", info->name, wanted[info->type]);
  if (info->type == BM_OPTION_COUNT || info->type == BM_OPTION_REAL) describe_range(row, error);
  for (size_t i = 0; info->choices && info->choices[i]; i++) {
    error_append(error, "%s %s", i ? "," : "", info->choices[i]);
  }
  return false;
}

static bool store_number(Options *options, const OptionRow *row, bm_value value) {
  double real = value.type == BM_REAL      ? value.real
                : value.type == BM_INTEGER ? (double)value.integer
                                           : (double)value.element;
  if (isnan(real)) return false;
  if (row->info.type == BM_OPTION_COST) {
    if (value.type == BM_ELEMENT) {
      value = value.element > INT64_MAX ? (bm_value){BM_REAL, .real = real}
                                        : (bm_value){BM_INTEGER, .integer = value.integer};
    }
    return store(options, row, &value, sizeof value);
  }
  if (real < row->least || (row->most > 0 && real > row->most)) return false;
  if (row->info.type == BM_OPTION_REAL) return store(options, row, &real, sizeof real);
  if (real != floor(real)) return false;
  uint64_t count = value.type != BM_REAL ? value.element
                   : real < 0x1p64       ? (uint64_t)real
                                         : UNLIMITED;
  return store(options, row, &count, sizeof count);
}

static bool store_value(Options *options, const OptionRow *row, bm_value value) {
  if (row->info.type == BM_OPTION_BOOL) {
    return value.type == BM_BOOL && store(options, row, &value.boolean, sizeof value.boolean);
  }
  return row->info.type <= BM_OPTION_COST && value.type != BM_BOOL && value.type != BM_SET &&
         store_number(options, row, value);
}

static bool parse_number(const char *text, bm_value *value) {
  char *end = NULL;
  errno = 0;
  *value = (bm_value){BM_INTEGER, .integer = strtoll(text, &end, 10)};
  if (end != text && !*end && !errno) return true;
  value->type = BM_REAL;
  return real_parse(text, strlen(text), &value->real);
}

/* As in 512M, 1.5g or 2 GiB: units are powers of 1024. */
static bool parse_bytes(const char *text, bm_value *value) {
  static const char units[] = "KMGT";
  size_t length = strspn(text, "0123456789.");
  const char *rest = text + length + strspn(text + length, " ");
  const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
  if (unit) rest += rest[1] == 'i' ? 2 : 1;
  if (*rest && strcasecmp(rest, "B") != 0) return parse_number(text, value);
  *value = (bm_value){.type = BM_REAL};
  if (!real_parse(text, length, &value->real)) return false;
  if (unit) value->real = floor(ldexp(value->real, 10 * (int)(unit - units + 1)));
  return true;
}

static bool parse_value(bm_option_type type, const char *text, bm_value *value) {
  if (type == BM_OPTION_BYTES) return parse_bytes(text, value);
  if (type != BM_OPTION_BOOL) return parse_number(text, value);
  *value = (bm_value){BM_BOOL, .boolean = !strcasecmp(text, "true")};
  return value->boolean || !strcasecmp(text, "false");
}

static bool set_choice(Options *options, const OptionRow *row, const char *text, bm_error *error) {
  const char *const *choices = row->info.choices;
  bool is_solver = choices == solver_names;
  const char *name = is_solver && bm_solver_name(text) ? bm_solver_name(text) : text;
  Nearest nearest = {.name = text};
  for (unsigned i = 0; choices[i]; i++) {
    if (!strcmp(name, choices[i])) return store(options, row, &i, sizeof i);
    nearest_offer(&nearest, choices[i]);
  }
  refuse(row, error);
  error_append(error, "; not '%s'", text);
  error_suggest(error, is_solver ? solver_nearest_name(text) : nearest.best);
  return false;
}

static bool set_string(Options *options, const OptionRow *row, const char *text, bm_error *error) {
  char *old = NULL, *copy = strdup(text);
  if (!copy) return out_of_memory(error);
  memcpy((void *)&old, (char *)options + row->offset, sizeof old);
  free(old);
  return store(options, row, (const void *)&copy, sizeof copy);
}

static bool set_text(Options *options, const OptionRow *row, const char *text, bm_error *error) {
  if (row->info.type == BM_OPTION_CHOICE) return set_choice(options, row, text, error);
  if (row->info.type == BM_OPTION_TEXT) return set_string(options, row, text, error);
  bm_value value;
  if (parse_value(row->info.type, text, &value) && store_value(options, row, value)) return true;
  refuse(row, error);
  error_append(error, ", not '%s'", text);
  return false;
}

bool bm_options_set(Options *options, const char *name, bm_value value, bm_error *error) {
  const OptionRow *row = find_row(name, error);
  return row && (store_value(options, row, value) || refuse(row, error));
}

bool bm_options_set_text(Options *options, const char *name, const char *text, bm_error *error) {
  const OptionRow *row = find_row(name, error);
  return row && set_text(options, row, text, error);
}

bool bm_options_get(const Options *options, const char *name, bm_value *value) {
  const OptionRow *row = (const OptionRow *)bm_option_find(name);
  if (!row || !(row->info.default_text || options->given & bit_of(row))) return false;
  const void *field = (const char *)options + row->offset;
  switch (row->info.type) {
  case BM_OPTION_BOOL: *value = (bm_value){BM_BOOL, .boolean = *(const bool *)field}; return true;
  case BM_OPTION_REAL: *value = (bm_value){BM_REAL, .real = *(const double *)field}; return true;
  case BM_OPTION_COST: *value = *(const bm_value *)field; return true;
  case BM_OPTION_COUNT:
  case BM_OPTION_BYTES: {
    uint64_t count = *(const uint64_t *)field;
    *value = (bm_value){BM_INTEGER, .integer = count > INT64_MAX ? INT64_MAX : (int64_t)count};
    return true;
  }
  default: return false;
  }
}

bool options_given(const Options *options, const char *name) {
  return options->given & bit_of((const OptionRow *)bm_option_find(name));
}

static bool is_number(const Expr *expr) {
  return expr && expr->head.type != BM_BOOL && expr->head.type != BM_SET;
}

bool bm_options_set_expression(Options *options, const char *name, const Expr *expression,
                               bm_error *error) {
  const OptionRow *row = find_row(name, error);
  if (!row) return false;
  if (row->info.type != BM_OPTION_EXPRESSION || !is_number(expression)) return refuse(row, error);
  if (expression->free_count || expression->reads & READS_COST) {
    refuse(row, error);
    error_append(error, ", but this one uses '%s'",
                 expression->free_count ? expression->free_parameters[0]->head.name : "cost");
    return false;
  }
  return store(options, row, (const void *)&expression, sizeof expression);
}

bool bm_options_set_custom_cost(Options *options, size_t transition, const Expr *expression,
                                bm_error *error) {
  if (!is_number(expression)) return refuse(find_row("g", error), error);
  return VECTOR_PUSH(&options->custom_costs, (CustomCost){transition, expression}) ||
         out_of_memory(error);
}

bool bm_options_set_start(Options *options, const Move *moves, size_t count, bm_error *error) {
  if (!VECTOR_RESERVE(&options->start, count)) return out_of_memory(error);
  if (count) memcpy(options->start.items, moves, count * sizeof *moves);
  options->start.count = count;
  options->has_start = true;
  return true;
}

void bm_options_set_on_expand(Options *options, bm_state_callback *call, void *context) {
  options->on_expand = (StateCallback){call, context};
}

void bm_options_set_prune(Options *options, bm_state_callback *call, void *context) {
  options->prune = (StateCallback){call, context};
}

void bm_options_set_guide(Options *options, bm_guide_callback *call, void *context) {
  options->guide_function = (GuideCallback){call, context};
}

void bm_options_set_guide_batch(Options *options, bm_guide_callback *call, void *context) {
  options->guide_batch = (GuideCallback){call, context};
}

void bm_options_set_bound(Options *options, bm_bound_callback *call, void *context) {
  options->bound_function = (BoundCallback){call, context};
}

Options *bm_options_new(bm_error *error) {
  Options *options = calloc(1, sizeof *options);
  if (!options) return out_of_memory(error), NULL;
  for (const OptionRow *row = option_table; row < option_table + option_count; row++) {
    if (!row->info.default_text) {
      bool is_number_row = row->info.type >= BM_OPTION_COUNT && row->info.type <= BM_OPTION_BYTES;
      if (is_number_row) store_number(options, row, (bm_value){BM_REAL, .real = INFINITY});
    } else if (!set_text(options, row, row->info.default_text, error)) {
      bm_options_free(options);
      return NULL;
    }
  }
  options->given = 0;
  options->least_share = LEAST_SHARE;
  return options;
}

void bm_options_free(Options *options) {
  if (!options) return;
  free(options->disabled_passes);
  VECTOR_FREE(&options->custom_costs);
  VECTOR_FREE(&options->start);
  free(options);
}

static bool copy_owned_parts(Options *copy, const Options *options, bm_error *error) {
  for (size_t i = 0; i < options->custom_costs.count; i++) {
    if (!VECTOR_PUSH(&copy->custom_costs, options->custom_costs.items[i])) {
      return out_of_memory(error);
    }
  }
  return (!options->disabled_passes ||
          bm_options_set_text(copy, "disabled_passes", options->disabled_passes, error)) &&
         (!options->has_start ||
          bm_options_set_start(copy, options->start.items, options->start.count, error));
}

Options *options_copy(const Options *options, bm_error *error) {
  if (!options) return bm_options_new(error);
  Options *copy = malloc(sizeof *copy);
  if (!copy) return out_of_memory(error), NULL;
  *copy = *options;
  copy->disabled_passes = NULL;
  memset(&copy->custom_costs, 0, sizeof copy->custom_costs);
  memset(&copy->start, 0, sizeof copy->start);
  if (copy_owned_parts(copy, options, error)) return copy;
  bm_options_free(copy);
  return NULL;
}
