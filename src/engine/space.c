#include "engine/inside.h"

bool space_cost_operator(const Model *model, CostOperator *join, bm_error *why) {
  *join = model_cost_operator(model, why);
  if (*join == COST_MULTIPLY) {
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
  return true;
}

static bool prepare(Space *space, const SpaceOptions *options, bm_error *error) {
  const Model *model = space->model;
  SpaceTraits *traits = &space->traits;
  traits->cost_type = model->cost_type;
  traits->maximize = model->reduce == BM_OP_MAX;
  traits->has_bound =
      !options->without_costs && model->dual_bounds.count + options->extra_bounds.count > 0;
  if (!options->without_costs && !space_cost_operator(model, &traits->join, error)) return false;
  if (!copy_options(space, options) || !layout_plan(&space->layout, model, NULL)) {
    return out_of_memory(error);
  }
  const Layout *layout = &space->layout;
  traits->shape = (StateShape){layout->words, layout->key_words, layout->number_resources,
                               layout->set_resource_words};
  traits->node_size = sizeof(Node) + layout->words * sizeof(Word);
  return true;
}

Space *space_new(const Model *model, const SpaceOptions *options, bm_error *error) {
  Space *space = calloc(1, sizeof *space);
  if (!space) {
    out_of_memory(error);
    return NULL;
  }
  space->model = model;
  if (prepare(space, options, error)) return space;
  space_free(space);
  return NULL;
}

void space_free(Space *space) {
  if (!space) return;
  layout_free(&space->layout);
  VECTOR_FREE(&space->extra_bounds);
  VECTOR_FREE(&space->probes);
  free(space);
}

const SpaceTraits *space_traits(const Space *space) { return &space->traits; }

void space_poll(Space *space) { (void)space; }

bool space_is_native(const Space *space, const char **why) {
  (void)space;
  *why = "the model runs on the plain evaluator";
  return false;
}

void space_pack(const Space *space, const Word *plain, Word *packed) {
  layout_pack(&space->layout, space->model, plain, packed);
}

void space_unpack(const Space *space, const Word *packed, Word *plain) {
  layout_unpack(&space->layout, space->model, packed, plain);
}

void space_explain(const Space *space, Text *text) {
  text_format(text, "state: %zu words\n", space->layout.words);
}

void space_emit_c(const Space *space, Text *text) {
  (void)space;
  text_format(text, "/* The model runs on the plain evaluator. */\n");
}
