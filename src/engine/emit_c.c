/* A program as C. It holds numbers and fixed text only, never a name from the model. */
#include <ctype.h>
#include <inttypes.h>

#include "engine/inside.h"
#include "engine/preamble.h"

#define AS_TEXT(name, ...) #__VA_ARGS__,
static const char *const STATEMENTS[] = {INSTRUCTIONS(AS_TEXT)};

typedef struct Emitter {
  const Program *program;
  Text *text;      /* takes the declarations */
  Text statements; /* follow them */
  size_t *marks;   /* for each register, 1 more than the routine that last declared it */
  bool *is_target;
  size_t routine;
} Emitter;

static void declare(Emitter *emitter, Register name) {
  Slot slot = emitter->program->slots.items[name];
  const Word *words = emitter->program->frame.items + name;
  if (emitter->marks[name] == emitter->routine + 1) return;
  emitter->marks[name] = emitter->routine + 1;
  if (slot.words == 1 && slot.is_constant) {
    text_format(emitter->text, "  const Cell r%" PRIu32 " = {0x%" PRIx64 "U};\n", name, *words);
  } else if (slot.words == 1) {
    text_format(emitter->text, "  Cell r%" PRIu32 ";\n", name);
  } else if (!slot.is_constant) {
    text_format(emitter->text, "  Word r%" PRIu32 "[%" PRIu32 "];\n", name, slot.words);
  } else {
    text_format(emitter->text, "  static const Word r%" PRIu32 "[] = {", name);
    for (size_t i = 0; i < slot.words; i++) text_format(emitter->text, "0x%" PRIx64 "U,", words[i]);
    text_format(emitter->text, "};\n");
  }
}

static void write_register(Emitter *emitter, char view, Register name) {
  Slot slot = emitter->program->slots.items[name];
  Word word = emitter->program->frame.items[name];
  Text *out = &emitter->statements;
  if (slot.is_constant && view == 'W') {
    text_format(out, word < 1000000 ? "(Word)%" PRIu64 : "(Word)0x%" PRIx64, word);
    return;
  }
  declare(emitter, name);
  if (slot.words > 1) {
    text_format(out, "r%" PRIu32 "%s", name, view == 'S' ? "" : "[0]");
  } else if (view == 'S') {
    text_format(out, "(&r%" PRIu32 ".w)", name);
  } else {
    text_format(out, "r%" PRIu32 ".%c", name, tolower(view));
  }
}

/* Writes what stands for the name at the start of `source`, and returns how much it replaced. */
static size_t write_name(Emitter *emitter, const Instruction *instruction, const char *source) {
  size_t length = 0;
  while (isalnum((unsigned char)source[length]) || source[length] == '_') length++;
  if (length == 1 && strchr("WIRS", *source)) {
    const Register names[] = {instruction->a, instruction->b, instruction->c, instruction->d};
    write_register(emitter, *source, names[source[2] - 'a']);
    return strlen("W(a)");
  }
  if (length == 1 && (*source == 'K' || *source == 'N')) {
    text_format(&emitter->statements, "%" PRIu32, *source == 'K' ? instruction->k : instruction->n);
  } else if (length == 2 && memcmp(source, "GO", 2) == 0) {
    text_format(&emitter->statements, "goto l%" PRIu32, instruction->target);
  } else {
    length += !length;
    text_write(&emitter->statements, source, length);
  }
  return length;
}

static void write_routine(Emitter *emitter) {
  const Program *program = emitter->program;
  const uint32_t *bounds = program->entries.items + emitter->routine;
  text_format(emitter->text,
              "\nstatic Status routine%zu(Call *restrict call) {\n"
              "  const Word *restrict state = call->state, *restrict data = call->data;\n"
              "  Word *node;\n",
              emitter->routine);
  for (uint32_t i = bounds[0]; i < bounds[1]; i++) {
    const Instruction *instruction = &program->code.items[i];
    if (i && emitter->is_target[i]) text_format(&emitter->statements, "l%" PRIu32 ":\n", i);
    text_format(&emitter->statements, "  { ");
    for (const char *next = STATEMENTS[instruction->op]; *next;)
      next += write_name(emitter, instruction, next);
    text_format(&emitter->statements, "; }\n");
  }
  text_format(emitter->text, "%s}\n", text_string(&emitter->statements));
  emitter->text->failed |= emitter->statements.failed;
  text_free(&emitter->statements);
}

void emit_c(const Program *program, Text *text) {
  Emitter emitter = {.program = program,
                     .text = text,
                     .marks = calloc(program->frame.count, sizeof(size_t)),
                     .is_target = calloc(program->code.count, sizeof(bool))};
  size_t routines = program->entries.count - 1;
  if (emitter.marks && emitter.is_target) {
    for (size_t i = 0; i < program->code.count; i++)
      emitter.is_target[program->code.items[i].target] = true;
    text_format(text, "#define KERNEL\n%s", (const char *)PREAMBLE);
    for (; emitter.routine < routines; emitter.routine++) write_routine(&emitter);
    text_format(text, "\nRoutine *const " KERNEL_SYMBOL "[] = {");
    for (size_t i = 0; i < routines; i++) text_format(text, "routine%zu, ", i);
    text_format(text, "};\n");
  } else {
    text->failed = true;
  }
  free(emitter.marks);
  free(emitter.is_target);
}
