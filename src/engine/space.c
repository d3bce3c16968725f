#include "base/clock.h"
#include "base/real.h"
#include "engine/inside.h"

/* A shorter search is over before the compiler would be. */
static const double SECONDS_BEFORE_COMPILING = 0.004;

/* A C compiler takes minutes over more instructions, and a kernel's registers lie on the stack. */
enum { NATIVE_INSTRUCTION_LIMIT = 20000, NATIVE_FRAME_LIMIT = 48000 };

bool space_cost_operator(const Model *model, CostOperator *join, bm_error *why) {
  *join = model_cost_operator(model, why);
  if (*join == COST_MULTIPLY && !invariants_prove_factors_nonnegative(model)) {
    *join = COST_NONE;
    return FAIL(why, BM_ERROR_INPUT, "a factor of the cost may be negative");
  }
  return *join != COST_NONE;
}

static bool copy_options(Space *space, const SpaceOptions *options) {
  for (size_t i = 0; i < options->extra_bounds.count; i++) {
    if (!VECTOR_PUSH(&space->extra_bounds, options->extra_bounds.items[i])) return false;
  }
  for (size_t i = 0; i < options->probe_count; i++) {
    if (!VECTOR_PUSH(&space->probes, options->probes[i])) return false;
  }
  space->without_costs = options->without_costs;
  space->engine = options->engine;
  return true;
}

static bool prepare(Space *space, const SpaceOptions *options, bm_error *error) {
  const Model *model = space->model;
  SpaceTraits *traits = &space->traits;
  Passes passes = 0;
  traits->cost_type = model->cost_type;
  traits->maximize = model->reduce == BM_OP_MAX;
  traits->has_bound =
      !options->without_costs && model->dual_bounds.count + options->extra_bounds.count > 0;
  if (!passes_without(options->disabled_passes, &passes, error)) return false;
  if (!options->without_costs && !space_cost_operator(model, &traits->join, error)) return false;
  if (!copy_options(space, options) ||
      !invariants_find(&space->invariants, model, passes_have(passes, PASS_INVARIANTS)) ||
      !layout_plan(&space->layout, model, space->invariants.proved)) {
    return out_of_memory(error);
  }
  const Layout *layout = &space->layout;
  traits->shape = (StateShape){layout->words, layout->key_words, layout->number_resources,
                               layout->set_resource_words};
  traits->node_size = sizeof(Node) + layout->words * sizeof(Word);
  space->request = (Request){.passes = passes,
                             .without_costs = options->without_costs,
                             .with_apply = options->applies_often,
                             .join = traits->join,
                             .extra_bounds = {space->extra_bounds.items, space->extra_bounds.count},
                             .probes = space->probes.items,
                             .probe_count = space->probes.count,
                             .invariants = &space->invariants,
                             .layout = layout};
  space->why_plain = program_compile(&space->program, model, &space->request);
  return host_prepare(space) || out_of_memory(error);
}

static bool is_too_large_for_native(const Program *program) {
  return program->code.count > NATIVE_INSTRUCTION_LIMIT ||
         program->frame.count > NATIVE_FRAME_LIMIT;
}

static void advance_native(Space *space, bool waits) {
  Native *native = &space->native;
  if (space->why_plain || is_too_large_for_native(&space->program)) return;
  if (native->stage == NATIVE_IDLE) {
    Text source = {0};
    emit_c(&space->program, &source);
    native_start(native, &source);
  }
  native_poll(native, waits);
  if (native->stage == NATIVE_READY) {
    atomic_store_explicit(&space->routines, native->routines, memory_order_release);
  }
}

static bool start_engine(Space *space, bm_error *error) {
  space->start_time = clock_seconds();
  if (space->engine != ENGINE_NATIVE) return true;
  advance_native(space, true);
  if (space->native.stage != NATIVE_FAILED) return true;
  *error = space->native.failure;
  error_prepend(error, "the native engine cannot start: ");
  return false;
}

Space *space_new(const Model *model, const SpaceOptions *options, bm_error *error) {
  Space *space = calloc(1, sizeof *space);
  if (!space) {
    out_of_memory(error);
    return NULL;
  }
  space->model = model;
  if (prepare(space, options, error) && start_engine(space, error)) return space;
  space_free(space);
  return NULL;
}

void space_free(Space *space) {
  if (!space) return;
  native_free(&space->native);
  host_release(space);
  program_free(&space->program);
  layout_free(&space->layout);
  invariants_free(&space->invariants);
  VECTOR_FREE(&space->extra_bounds);
  VECTOR_FREE(&space->probes);
  free(space);
}

const SpaceTraits *space_traits(const Space *space) { return &space->traits; }

void space_poll(Space *space) {
  if (space->engine != ENGINE_AUTO || space->native.stage > NATIVE_BUILDING) return;
  if (clock_seconds() - space->start_time >= SECONDS_BEFORE_COMPILING) advance_native(space, false);
}

static const char *why_portable(const Space *space) {
  if (space->why_plain) return space->why_plain;
  if (space->engine == ENGINE_PORTABLE) return "the portable engine was asked for";
  if (is_too_large_for_native(&space->program)) return "the program is too large for a C compiler";
  if (space->native.stage == NATIVE_FAILED) return space->native.failure.message;
  return "the search ended before the kernel was built";
}

bool space_is_native(const Space *space, const char **why) {
  bool is_native = space->native.stage == NATIVE_READY;
  *why = is_native ? NULL : why_portable(space);
  return is_native;
}

void space_pack(const Space *space, const Word *plain, Word *packed) {
  layout_pack(&space->layout, space->model, plain, packed);
}

void space_unpack(const Space *space, const Word *packed, Word *plain) {
  layout_unpack(&space->layout, space->model, packed, plain);
}

static void explain_variable(const Space *space, const Variable *variable, Text *text) {
  const Field *field = &space->layout.fields[variable->index];
  Interval range = space->invariants.proved[variable->index];
  text_format(text, "  %s: %zu bits", variable->name, 64 * field->whole_words + field->bits);
  if (!interval_is_empty(range) && interval_is_exact(range)) {
    text_format(text, ", %sfrom ", variable->type == BM_SET ? "members " : "");
    text_real(text, range.low + 0.0, REAL_PLAIN);
    text_format(text, " to ");
    text_real(text, range.high + 0.0, REAL_PLAIN);
  }
  text_format(text, "%s\n", variable->preference == PREFER_NONE ? "" : ", a resource");
}

void space_explain(const Space *space, Text *text) {
  static const char *const JOINS[] = {
      [COST_NONE] = "none",  [COST_ANY] = "+",   [COST_ADD] = "+",
      [COST_MULTIPLY] = "*", [COST_MAX] = "max", [COST_MIN] = "min"};
  text_format(text, "cost operator: %s\n", JOINS[space->traits.join]);
  text_format(text, "state: %zu word%s\n", space->layout.words,
              space->layout.words == 1 ? "" : "s");
  for (size_t i = 0; i < space->model->variables.count; i++) {
    explain_variable(space, space->model->variables.items[i], text);
  }
  if (space->why_plain) {
    text_format(text, "program: none, since %s\n", space->why_plain);
  } else {
    program_explain(&space->program, &space->request, text);
  }
}

void space_emit_c(const Space *space, Text *text) {
  if (space->why_plain) {
    text_format(text, "/* The model is not compiled. */\n");
  } else {
    emit_c(&space->program, text);
  }
}
