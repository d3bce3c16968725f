/* Reading variables from a packed state, and packing a successor. */
#include "compile/lowering.h"

static Register read_bits(Lowering *lowering, size_t word, unsigned shift, Word mask) {
  if (!mask) return word_register(lowering, 0);
  Register bits = word_register(lowering, mask);
  return EMIT(lowering, OP_STATE, .a = new_register(lowering, 1), .b = bits, .k = (uint32_t)word,
              .n = shift);
}

static Register adjust(Lowering *lowering, Opcode op, Register word, Word by) {
  return by ? compute(lowering, op, word, word_register(lowering, by)) : word;
}

static Register flip_wide(Lowering *lowering, const Variable *variable, const Field *field,
                          Register set) {
  if (!field->flip) return set;
  Register flipped = new_register(lowering, field->whole_words + 1);
  emit_set_operator(lowering, BM_OP_SYMMETRIC_DIFFERENCE, field->whole_words + 1, flipped, set,
                    all_members(lowering, variable->capacity));
  return flipped;
}

Register lower_variable(Lowering *lowering, const Variable *variable) {
  const Field *field = &lowering->request->layout->fields[variable->index];
  Register last =
      read_bits(lowering, field->word + field->whole_words, field->shift, field_mask(field));
  if (!field->whole_words) {
    last = adjust(lowering, OP_ADD, adjust(lowering, OP_XOR, last, field->flip), field->offset);
    return field->ordered ? compute(lowering, OP_ORDER, last, 0) : last;
  }
  Register set = new_register(lowering, field->whole_words + 1);
  EMIT(lowering, OP_STATE_WIDE, .a = set, .k = (uint32_t)field->word,
       .n = (uint32_t)field->whole_words);
  EMIT(lowering, OP_SET_AT, .a = set, .b = last, .c = word_register(lowering, field->whole_words));
  return flip_wide(lowering, variable, field, set);
}

/* One word of the successor. */
typedef struct Packing {
  Word kept;     /* the bits of the variables that stay */
  Register bits; /* so far; 0 while nothing has changed */
  bool is_written;
} Packing;

/* Writes the whole words of a set, and gives the bits of the last word of any value. */
static Register encode(Lowering *lowering, const Variable *variable, const Field *field,
                       Register value) {
  if (!field->whole_words) {
    if (field->ordered) value = compute(lowering, OP_ORDER, value, 0);
    return adjust(lowering, OP_XOR, adjust(lowering, OP_SUBTRACT, value, field->offset),
                  field->flip);
  }
  value = flip_wide(lowering, variable, field, value);
  EMIT(lowering, OP_PUT_WIDE, .a = value, .k = (uint32_t)(NODE_HEAD_WORDS + field->word),
       .n = (uint32_t)field->whole_words);
  return compute(lowering, OP_GET_AT, value, word_register(lowering, field->whole_words));
}

static void pack_variable(Lowering *lowering, const Variable *variable, const Expr *value,
                          Packing *words) {
  const Field *field = &lowering->request->layout->fields[variable->index];
  size_t index = field->word + field->whole_words;
  Packing *word = &words[index];
  Register bits = encode(lowering, variable, field, lower(lowering, value));
  for (size_t i = field->word; i <= index; i++) words[i].is_written = true;
  if (!word->bits && !word->kept && !field->shift) {
    word->bits = bits;
    return;
  }
  Register before = word->bits ? word->bits : read_bits(lowering, index, 0, word->kept);
  Register shift = word_register(lowering, field->shift);
  word->bits = EMIT(lowering, OP_OR_SHIFTED, .a = new_register(lowering, 1), .b = before, .c = bits,
                    .d = shift);
}

void lower_new_node(Lowering *lowering, const Register *head, const Expr *const *values) {
  const Model *model = lowering->compiler->model;
  const Layout *layout = lowering->request->layout;
  Packing *words = COMPILER_NEW(lowering->compiler, Packing, layout->words);
  if (!words) return;
  for (size_t i = 0; i < model->variables.count; i++) {
    const Field *field = &layout->fields[i];
    if (!values[i])
      words[field->word + field->whole_words].kept |= field_mask(field) << field->shift;
  }
  EMIT(lowering, OP_NODE, .a = head[0], .b = head[1], .c = head[2], .d = head[3],
       .n = (uint32_t)(NODE_HEAD_WORDS + layout->words));
  for (size_t i = 0; i < model->variables.count; i++) {
    if (values[i] && layout->fields[i].bits)
      pack_variable(lowering, model->variables.items[i], values[i], words);
  }
  for (uint32_t i = 0, end = 0; i<layout->words; i = end> i ? end : i + 1) {
    if (words[i].bits) EMIT(lowering, OP_PUT, .a = words[i].bits, .k = NODE_HEAD_WORDS + i);
    for (end = i; end < layout->words && !words[end].is_written;) end++;
    if (end > i) EMIT(lowering, OP_KEEP, .k = i, .n = end - i);
  }
}
