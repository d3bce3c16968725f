#include "compile/lowering.h"

enum { INSTRUCTION_LIMIT = 1000000, FRAME_LIMIT = 1 << 22, DATA_LIMIT = 1 << 28 };

/* An instruction, or with the opcode OPCODE_COUNT the place of a label. */
typedef struct Link {
  Instruction instruction;
  struct Link *next;
} Link;

static bool has_stopped(const Lowering *lowering) { return lowering->compiler->gave_up != NULL; }

Register new_register(Lowering *lowering, size_t words) {
  Program *program = lowering->program;
  size_t start = program->frame.count, end = start + words;
  if (end > FRAME_LIMIT) give_up(lowering->compiler, TOO_LARGE);
  if (has_stopped(lowering) || !VECTOR_RESERVE(&program->frame, end) ||
      !VECTOR_RESERVE(&program->slots, end)) {
    give_up(lowering->compiler, NO_MEMORY);
    return 0;
  }
  memset(program->frame.items + start, 0, words * sizeof(Word));
  memset(program->slots.items + start, 0, words * sizeof(Slot));
  program->slots.items[start].words = (uint32_t)words;
  program->frame.count = program->slots.count = end;
  return (Register)start;
}

Register constant_register(Lowering *lowering, const Word *words, size_t count) {
  MapEntry *entry = map_insert(&lowering->constants, words, count * sizeof *words);
  if (!entry) give_up(lowering->compiler, NO_MEMORY);
  if (!entry || entry->number) return entry ? (Register)entry->number : 0;
  Register constant = new_register(lowering, count);
  if (has_stopped(lowering)) return 0;
  memcpy(lowering->program->frame.items + constant, words, count * sizeof *words);
  lowering->program->slots.items[constant].is_constant = true;
  entry->number = constant;
  return constant;
}

Register word_register(Lowering *lowering, Word constant) {
  return constant_register(lowering, &constant, 1);
}

Word *add_data(Lowering *lowering, size_t words, uint32_t *offset) {
  Program *program = lowering->program;
  size_t start = program->data.count, end = start + words + 1;
  if (end > DATA_LIMIT) give_up(lowering->compiler, TOO_LARGE);
  if (has_stopped(lowering) || !VECTOR_RESERVE(&program->data, end)) {
    give_up(lowering->compiler, NO_MEMORY);
    return NULL;
  }
  program->data.count = end;
  *offset = (uint32_t)start;
  return memset(program->data.items + start, 0, (end - start) * sizeof(Word));
}

void open_block(Lowering *lowering) {
  Block *outer = lowering->block;
  Block *block = COMPILER_NEW(lowering->compiler, Block, 1);
  if (!block) return;
  if (outer) *block = (Block){.outer = outer, .depth = outer->depth + 1, .loops = outer->loops};
  lowering->block = block;
}

static void append(Block *block, Link *first, Link *last) {
  if (!first) return;
  *(block->last ? &block->last->next : &block->first) = first;
  block->last = last;
}

void close_block(Lowering *lowering) {
  if (has_stopped(lowering)) return;
  Block *block = lowering->block;
  block->is_closed = true;
  lowering->block = block->outer;
  if (block->outer) append(block->outer, block->first, block->last);
}

void bind_symbol(Lowering *lowering, const Expr *symbol, Register member) {
  open_block(lowering);
  if (has_stopped(lowering)) return;
  lowering->block->symbol = symbol;
  lowering->block->member = member;
}

Register emit(Lowering *lowering, const Instruction *instruction) {
  if (++lowering->instruction_count > INSTRUCTION_LIMIT) give_up(lowering->compiler, TOO_LARGE);
  Link *link = COMPILER_NEW(lowering->compiler, Link, 1);
  if (!link) return 0;
  link->instruction = *instruction;
  append(lowering->block, link, link);
  return instruction->a;
}

void place_label(Lowering *lowering, Label label) { EMIT(lowering, OPCODE_COUNT, .target = label); }

void begin_routine(Lowering *lowering) {
  lowering->block = NULL;
  lowering->label_count = 0;
  map_free(&lowering->memos);
  open_block(lowering);
  lowering->top = lowering->block;
}

void end_routine(Lowering *lowering) {
  Program *program = lowering->program;
  EMIT(lowering, OP_RETURN, .k = RUN_DONE);
  close_block(lowering);
  uint32_t *places = COMPILER_NEW(lowering->compiler, uint32_t, lowering->label_count + 1);
  if (!places) return;
  size_t start = program->code.count;
  bool ok = true;
  for (const Link *link = lowering->top->first; ok && link; link = link->next) {
    if (link->instruction.op == OPCODE_COUNT) {
      places[link->instruction.target] = (uint32_t)program->code.count;
    } else {
      ok = VECTOR_PUSH(&program->code, link->instruction);
    }
  }
  for (size_t i = start; i < program->code.count; i++) {
    program->code.items[i].target = places[program->code.items[i].target];
  }
  if (!ok || !VECTOR_PUSH(&program->entries, (uint32_t)program->code.count)) {
    give_up(lowering->compiler, NO_MEMORY);
  }
}

Register compute(Lowering *lowering, Opcode op, Register b, Register c) {
  return EMIT(lowering, op, .a = new_register(lowering, 1), .b = b, .c = c);
}

void jump_if(Lowering *lowering, Register word, bool when, Label target) {
  EMIT(lowering, OP_JUMP_EQ, .a = word, .b = word_register(lowering, 0), .k = !when,
       .target = target);
}

void check_range(Lowering *lowering, Register word, Word first, Word count) {
  Register low = word_register(lowering, first);
  EMIT(lowering, OP_CHECK_RANGE, .a = word, .b = low, .c = word_register(lowering, count));
}

void move_value(Lowering *lowering, const Expr *like, Register to, Register from) {
  uint32_t words = (uint32_t)expr_words(like);
  Opcode op = like->head.type == BM_REAL ? OP_MOVE_REAL : words == 1 ? OP_MOVE : OP_COPY_WIDE;
  EMIT(lowering, op, .a = to, .b = from, .k = words, .n = words);
}
