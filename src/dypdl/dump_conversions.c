/* Elements and integers never mix in YAML. An element becomes an integer through a table, and an
 * integer becomes an element bit by bit. */
#include "dypdl/writer.h"

enum {
  LARGEST_CONVERSION_TABLE = 1 << 20,
  INTEGER_BITS = 31 /* those of didppy's, without the sign */
};

static Word larger(Word a, Word b) { return a > b ? a : b; }

static Word largest_entry(Writer *writer, const Table *table) {
  MapEntry *known = map_insert(&writer->largest_entries, (const void *)&table, sizeof(Table *));
  if (!writer_check_memory(writer, known)) return 0;
  if (known->number) return known->number - 1;
  Word largest = table->sparse ? *table->fallback : 0;
  for (size_t i = 0; i < bm_table_entry_count(table); i++) {
    bm_entry entry;
    bm_table_entry(table, i, &entry);
    largest = larger(largest, entry.value.element);
  }
  known->number = largest + 1;
  return largest;
}

static Word largest_of_variable(const Variable *variable) {
  Word target = variable->model->target.items[variable->offset];
  return larger(target, variable->object ? variable->object->range.end : UINT64_MAX);
}

static Word largest_of_parameter(Writer *writer, const Expr *parameter, const Bound *scope) {
  const Bound *bound = find_bound(scope, parameter);
  if (!bound) return UINT64_MAX;
  if (bound->argument) return largest_value(writer, bound->argument, bound->argument_scope);
  return bound->limit ? bound->limit - 1 : 0;
}

static Word largest_of_fold(Writer *writer, const Expr *element, const Bound *scope) {
  bm_op op = element->head.op;
  size_t first = op == BM_OP_IF;
  Word result = largest_value(writer, element->operands[first], scope);
  for (size_t i = first + 1; i < element->count; i++) {
    Word next = largest_value(writer, element->operands[i], scope);
    if (op == BM_OP_ADD) {
      if (__builtin_add_overflow(result, next, &result)) result = UINT64_MAX;
    } else if (op == BM_OP_MULTIPLY) {
      if (__builtin_mul_overflow(result, next, &result)) result = UINT64_MAX;
    } else if (op == BM_OP_MIN ? next < result : next > result) {
      result = next;
    }
  }
  return result;
}

Word largest_value(Writer *writer, const Expr *element, const Bound *scope) {
  switch (element->head.op) {
  case BM_OP_CONSTANT: return *element->head.constant;
  case BM_OP_VARIABLE: return largest_of_variable(element->head.variable);
  case BM_OP_PARAMETER: return largest_of_parameter(writer, element, scope);
  case BM_OP_LOOKUP: return largest_entry(writer, element->head.table);
  case BM_OP_DIVIDE:
  case BM_OP_REMAINDER: return largest_value(writer, element->operands[0], scope);
  case BM_OP_ADD:
  case BM_OP_MULTIPLY:
  case BM_OP_MIN:
  case BM_OP_MAX:
  case BM_OP_IF: return largest_of_fold(writer, element, scope);
  default: return UINT64_MAX;
  }
}

bool shows_its_type(const Expr *expr, const Bound *scope) {
  const Bound *bound = NULL;
  switch (expr->head.op) {
  case BM_OP_CONSTANT: return expr->head.type == BM_REAL;
  case BM_OP_PARAMETER:
    bound = find_bound(scope, expr);
    return bound && (!bound->argument || shows_its_type(bound->argument, bound->argument_scope));
  case BM_OP_CALL: return !expr->count;
  case BM_OP_TABLE_REDUCE: return expr->head.type == BM_REAL;
  case BM_OP_VARIABLE:
  case BM_OP_LOOKUP:
  case BM_OP_SQRT:
  case BM_OP_POW:
  case BM_OP_LOG: return true;
  case BM_OP_ADD:
  case BM_OP_SUBTRACT:
  case BM_OP_MULTIPLY:
  case BM_OP_DIVIDE:
  case BM_OP_REMAINDER:
  case BM_OP_MIN:
  case BM_OP_MAX:
  case BM_OP_ABS:
  case BM_OP_IF: break;
  default: return false;
  }
  for (size_t i = expr->head.op == BM_OP_IF; i < expr->count; i++) {
    if (shows_its_type(expr->operands[i], scope)) return true;
  }
  return false;
}

/* The table is filled up to `largest`. */
static void open_conversion(Writer *writer, Word largest) {
  if (!writer->to_integer) writer->to_integer = new_model_name(writer, "as_integer");
  writer->to_integer_size = larger(writer->to_integer_size, largest + 1);
  text_format(writer->out, "(%s ", writer->to_integer);
}

void write_conversion_of_entry(Writer *writer, const Table *table) {
  Word largest = largest_entry(writer, table);
  if (largest < LARGEST_CONVERSION_TABLE) {
    open_conversion(writer, largest);
  } else {
    writer_refuse(writer, "a reduction of '%s', whose elements pass %d", table->name,
                  LARGEST_CONVERSION_TABLE);
  }
}

/* An element of no known size, as three digits in base 2048: enough for any 32-bit integer, while
 * one from 2^33 on fails. */
static void write_by_digits(Writer *writer, const Expr *element) {
  enum { BASE = 2048 };
  for (int digit = 0; digit < 3; digit++) {
    Word unit = (Word)1 << 11 * digit;
    text_format(writer->out, "%s(* %llu ", digit < 2 ? "(+ " : "", (unsigned long long)unit);
    open_conversion(writer, BASE - 1);
    write_text(writer, digit < 2 ? "(- (/ " : "(/ ");
    write_expression(writer, element);
    text_format(writer->out, " %llu)", (unsigned long long)unit);
    if (digit < 2) {
      text_format(writer->out, " (* %d (/ ", BASE);
      write_expression(writer, element);
      text_format(writer->out, " %llu)))", (unsigned long long)unit * BASE);
    }
    write_text(writer, digit < 2 ? ")) " : "))))");
  }
}

void write_element_as_integer(Writer *writer, const Expr *element) {
  bm_op op = element->head.op;
  Word largest = largest_value(writer, element, writer->scope);
  if (op == BM_OP_TO_ELEMENT) {
    write_expression(writer, element->operands[0]);
  } else if (op == BM_OP_REDUCE || op == BM_OP_TABLE_REDUCE) {
    write_reduction_as_integer(writer, element);
  } else if (op == BM_OP_CONSTANT && largest <= INT64_MAX) {
    write_expression(writer, element);
  } else if (largest < LARGEST_CONVERSION_TABLE) {
    open_conversion(writer, largest);
    write_expression(writer, element);
    write_text(writer, ")");
  } else {
    write_by_digits(writer, element);
  }
}

/* Whether the integer is elements and constants under operators that mean the same for elements.
 * Sums and products may pass below 0 on the way, since elements wrap and come back. */
static bool is_element_arithmetic(const Expr *integer, bool may_wrap) {
  switch (integer->head.op) {
  case BM_OP_CONSTANT: return may_wrap || (int64_t)*integer->head.constant >= 0;
  case BM_OP_TO_INTEGER: return integer->operands[0]->head.type == BM_ELEMENT;
  case BM_OP_SUBTRACT:
    if (!may_wrap) return false;
    break;
  case BM_OP_DIVIDE:
  case BM_OP_MIN:
  case BM_OP_MAX: may_wrap = false; break;
  case BM_OP_ADD:
  case BM_OP_MULTIPLY:
  case BM_OP_IF: break;
  default: return false;
  }
  for (size_t i = integer->head.op == BM_OP_IF; i < integer->count; i++) {
    if (!is_element_arithmetic(integer->operands[i], may_wrap)) return false;
  }
  return true;
}

static void write_element_arithmetic(Writer *writer, const Expr *integer) {
  bm_op op = integer->head.op;
  if (op == BM_OP_CONSTANT) {
    Word word = *integer->head.constant;
    bool negative = (int64_t)word < 0;
    text_format(writer->out, negative ? "(- 0 %llu)" : "%llu",
                (unsigned long long)(negative ? -word : word));
  } else if (op == BM_OP_TO_INTEGER) {
    write_expression(writer, integer->operands[0]);
  } else {
    size_t first = op == BM_OP_IF;
    for (size_t i = first + 1; i < integer->count; i++) {
      text_format(writer->out, "(%s ", operator_keyword(op));
    }
    if (first) write_pattern(writer, "$0 ", integer);
    for (size_t i = first; i < integer->count && !writer->failed; i++) {
      if (i > first) write_text(writer, " ");
      write_element_arithmetic(writer, integer->operands[i]);
      if (i > first) write_text(writer, ")");
    }
  }
}

static void write_integer(Writer *writer, const Expr *expr) {
  if (expr->head.type == BM_INTEGER) {
    write_expression(writer, expr);
  } else {
    write_reduction_as_integer(writer, expr);
  }
}

/* The sum of `(if bit-k-is-set 2^k 0)`. Outside 0 to 2^bits it is 2^bits where that is as good as
 * any value from `limit` on, and else fails by a division by zero. */
static void write_bits(Writer *writer, const Expr *expr, Word limit) {
  int bits = 1;
  while (bits < INTEGER_BITS && (Word)1 << bits < limit) bits++;
  write_text(writer, "(if (< ");
  write_integer(writer, expr);
  write_text(writer, " 0) ");
  text_format(writer->out, "(/ 1 %s) (if (> ", zero_name(writer));
  write_integer(writer, expr);
  text_format(writer->out, " %llu) ", (1ULL << bits) - 1);
  if (bits < INTEGER_BITS) {
    text_format(writer->out, "%llu ", 1ULL << bits);
  } else {
    text_format(writer->out, "(/ 1 %s) ", zero_name(writer));
  }
  for (int bit = 0; bit < bits; bit++) {
    write_text(writer, bit + 1 < bits ? "(+ (if (= 1 (% (/ " : "(if (= 1 (% (/ ");
    write_integer(writer, expr);
    text_format(writer->out, " %llu) 2)) %llu 0)%s", 1ULL << bit, 1ULL << bit,
                bit + 1 < bits ? " " : "");
  }
  for (int bit = 0; bit <= bits; bit++) write_text(writer, ")");
}

void write_integer_as_element(Writer *writer, const Expr *integer, Word limit) {
  if (is_element_arithmetic(integer, true)) {
    write_element_arithmetic(writer, integer);
  } else {
    write_bits(writer, integer, limit);
  }
}

void write_element_reduction(Writer *writer, const Expr *reduction) {
  write_bits(writer, reduction, UINT64_MAX);
}
