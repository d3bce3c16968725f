#include "compile/program.h"

#include "compile/lowering.h"

const char *program_compile(Program *program, const Model *model, const Request *request) {
  *program = (Program){.compiler = calloc(1, sizeof(Compiler)), .plan = calloc(1, sizeof(Plan))};
  Compiler *compiler = program->compiler;
  if (!compiler || !program->plan) return NO_MEMORY;
  compiler_open(compiler, model, request->invariants->assumed, request->passes);
  *program->plan = plan_model(compiler, request);
  program->assesses_apart = program->plan->assesses_apart;
  if (!compiler->gave_up) lower_routines(program, request);
  return compiler->gave_up;
}

void program_free(Program *program) {
  VECTOR_FREE(&program->code);
  VECTOR_FREE(&program->entries);
  VECTOR_FREE(&program->frame);
  VECTOR_FREE(&program->slots);
  VECTOR_FREE(&program->data);
  VECTOR_FREE(&program->sites);
  if (program->compiler) compiler_close(program->compiler);
  free(program->compiler);
  free(program->plan);
  *program = (Program){0};
}

void program_explain(const Program *program, const Request *request, Text *text) {
  plan_print(text, program->plan, program->compiler->model, request);
  text_format(text, "program: %zu instructions, %zu bytes of tables\n", program->code.count,
              program->data.count * sizeof(Word));
}
