/* From a plan to instructions.
 *
 * Code is written into nested blocks. Within a block, whatever comes first runs first: a jump
 * leaves it, or lies wholly in a block within. A block joins its outer one only when it is closed,
 * so until then code can still be added before it, which is how values leave loops. */
#ifndef COMPILE_LOWERING_H
#define COMPILE_LOWERING_H

#include "compile/plan.h"

typedef uint32_t Label;

typedef struct Block {
  struct Block *outer;
  struct Link *first, *last;
  size_t depth, loops; /* blocks and loops around it, itself included */
  const Expr *symbol;  /* that it binds, or NULL */
  Register member;     /* the symbol's value */
  bool is_closed;
} Block;

typedef struct Lowering {
  Compiler *compiler;
  Program *program;
  const Request *request;
  Block *block, *top;
  Label label_count;
  size_t instruction_count;
  Map constants, tables; /* to registers, and to offsets in the data */
  Map memos;             /* of the routine */
  bool has_many_steps, is_in_memo;
} Lowering;

void lower_routines(Program *program, const Request *request);

/* ---- code.c: registers, blocks and instructions ---- */

Register new_register(Lowering *lowering, size_t words);
Register word_register(Lowering *lowering, Word constant);
Register constant_register(Lowering *lowering, const Word *words, size_t count);

/* Zeroed room in the program's data, valid until the next call; or NULL, having given up. */
Word *add_data(Lowering *lowering, size_t words, uint32_t *offset);

void begin_routine(Lowering *lowering);
void end_routine(Lowering *lowering);
void open_block(Lowering *lowering);
void close_block(Lowering *lowering);

/* Opens a block in which the symbol is that register. */
void bind_symbol(Lowering *lowering, const Expr *symbol, Register member);

static inline Label new_label(Lowering *lowering) { return ++lowering->label_count; }
void place_label(Lowering *lowering, Label label);

/* Its target is a label. Gives register `a`. */
Register emit(Lowering *lowering, const Instruction *instruction);
#define EMIT(lowering, name, ...) emit(lowering, &(Instruction){.op = (name), __VA_ARGS__})

/* An instruction on `b` and `c`, into a new register of one word. */
Register compute(Lowering *lowering, Opcode op, Register b, Register c);

/* Jumps if the word, as a truth, is `when`. */
void jump_if(Lowering *lowering, Register word, bool when, Label target);

/* Faults unless first <= word < first + count. */
void check_range(Lowering *lowering, Register word, Word first, Word count);

/* Copies a value of the expression's type. */
void move_value(Lowering *lowering, const Expr *like, Register to, Register from);

/* ---- hoist.c: where each value is computed, and reusing it ---- */

Register lower(Lowering *lowering, const Expr *expr);

/* Whether `lower` would do anything but compute the expression here and now. */
bool is_managed(Lowering *lowering, const Expr *expr);

/* Whether the value is safe and light enough to compute even where it is not needed. */
bool is_cheap(Lowering *lowering, const Expr *expr);

/* For the rest of the block. */
void know(Lowering *lowering, const Expr *condition, bool holds);
bool is_known(Lowering *lowering, const Expr *condition, bool *holds);

/* ---- Computing one node, a file for each kind ---- */

Register lower_node(Lowering *lowering, const Expr *expr);

typedef enum Checking { UNCHECKED, CHECKED, HUGE_ELEMENTS } Checking;

/* a = b op c, for an arithmetic operator. Integers may overflow unless UNCHECKED, and elements are
 * below 2^63 unless HUGE_ELEMENTS. */
void emit_arithmetic(Lowering *lowering, bm_op op, bm_type type, Checking checking, Register a,
                     Register b, Register c);
Checking checking_for(Lowering *lowering, const Expr *expr);

/* Jumps if the condition is `when`. */
void lower_jump(Lowering *lowering, const Expr *condition, bool when, Label target);

/* Jumps unless it holds; the rest of the block knows that it does. */
void lower_guard(Lowering *lowering, const Expr *condition, Label otherwise);

Register lower_condition(Lowering *lowering, const Expr *expr);
Register lower_choice(Lowering *lowering, const Expr *expr);

Register lower_set(Lowering *lowering, const Expr *expr);
Register lower_set_test(Lowering *lowering, const Expr *expr);

/* The set, cut or padded to so many words. */
Register lower_as_words(Lowering *lowering, const Expr *set, size_t words);
Register all_members(Lowering *lowering, size_t capacity);
void emit_set_operator(Lowering *lowering, bm_op op, size_t words, Register a, Register b,
                       Register c);
void clear_words(Lowering *lowering, Register a, size_t words);

typedef struct Loop {
  Instruction advance;
  Label next; /* goes on with the next member */
} Loop;

Loop begin_loop(Lowering *lowering, const Expr *symbol, const Expr *set);
void end_loop(Lowering *lowering, const Loop *loop);
Register lower_reduction(Lowering *lowering, const Expr *expr);
Register lower_filter(Lowering *lowering, const Expr *expr);

Register lower_lookup(Lowering *lowering, const Expr *expr);

/* IS_IN of a LOOKUP, reading just the one word; 0 if it is no such test. */
Register lower_membership_in_table(Lowering *lowering, const Expr *expr);

/* A fold over a row by a table for each byte of the set, and a threshold by vector instructions.
 * Each gives 0 if it does not apply. */
Register lower_by_bytes(Lowering *lowering, const Expr *expr);
Register lower_threshold(Lowering *lowering, const Expr *expr);

/* Sparse lookups, externs and relaxations. */
Register lower_hosted(Lowering *lowering, const Expr *expr);
Register emit_host_call(Lowering *lowering, Site site);

Register lower_variable(Lowering *lowering, const Variable *variable);

/* Adds a node with the head `f, h, g, tag`, and the state that the values make of the parent's. */
void lower_new_node(Lowering *lowering, const Register *head, const Expr *const *values);

/* ---- successor.c ---- */

/* Within the step's loops: jumps to `skip` or adds the node. */
void lower_successor(Lowering *lowering, const Step *step, Label skip);

/* Of the state itself: jumps to `skip`, or outputs f and h. */
void lower_assessment(Lowering *lowering, const Assessment *assessment, Label skip);

#endif
