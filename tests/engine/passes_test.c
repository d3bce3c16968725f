/* The agreement test says nothing of a pass or an instruction that its models never reach. */
#include "compile/plan.h"
#include "engine/inside.h"
#include "engine/walk.h"
#include "support/test.h"

/* Those that the agreement test runs on the portable engine. */
enum { SEEDS = 600, TIMES_WANTED = 5 };

static Space *new_space(const Walk *walk, const char *disabled) {
  bm_error error;
  SpaceOptions options = {.engine = ENGINE_PORTABLE,
                          .without_costs = walk->without_costs,
                          .applies_often = true,
                          .disabled_passes = disabled};
  Space *space = space_new(walk->random.model, &options, &error);
  assert_works(space);
  return space;
}

/* All that decides what a space does. */
static Text portrait(const Space *space) {
  Text text = {0};
  space_emit_c(space, &text);
  for (size_t i = 0; i < space->shortcuts.count; i++) {
    if (space->shortcuts.items[i]) text_format(&text, "shortcut %zu\n", i);
  }
  return text;
}

static bool changes_program(const Walk *walk, const Text *usual, size_t pass) {
  Space *space = new_space(walk, pass_name(pass));
  Text without = portrait(space);
  bool differs = strcmp(text_string(usual), text_string(&without)) != 0;
  text_free(&without);
  space_free(space);
  return differs;
}

#define AS_NAME(name, ...) #name,

TEST(random_models_reach_every_pass_and_instruction) {
  static const char *const OPCODE_NAMES[] = {INSTRUCTIONS(AS_NAME)};
  size_t changes[PASS_COUNT] = {0}, uses[OPCODE_COUNT] = {0};
  size_t rolled_transitions = 0, rolled_rules = 0;
  for (Word seed = 0; seed < SEEDS; seed++) {
    Walk walk = walk_new(seed, 1);
    Space *space = new_space(&walk, NULL);
    assert_null(space->why_plain);
    Text usual = {0};
    for (size_t pass = 0; pass < PASS_COUNT; pass++) {
      if (changes[pass] == TIMES_WANTED) continue;
      if (!usual.bytes.count) usual = portrait(space);
      changes[pass] += changes_program(&walk, &usual, pass);
    }
    for (size_t i = 0; i < space->program.code.count; i++) uses[space->program.code.items[i].op]++;
    rolled_transitions += space->program.plan->step_count < space->model->transitions.count;
    rolled_rules += space->program.plan->arcs_count < space->model->dominances.count;
    text_free(&usual);
    space_free(space);
    walk_free(&walk);
  }
  Text missed = {0};
  for (size_t pass = 0; pass < PASS_COUNT; pass++) {
    if (changes[pass] < TIMES_WANTED) text_format(&missed, " %s", pass_name(pass));
  }
  for (size_t op = 0; op < OPCODE_COUNT; op++) {
    if (!uses[op]) text_format(&missed, " %s", OPCODE_NAMES[op]);
  }
  assert_string_equal(text_string(&missed), "");
  assert_true(rolled_transitions >= TIMES_WANTED && rolled_rules >= TIMES_WANTED);
}

TEST(passes_are_switched_off_by_name) {
  bm_error error;
  Passes all = 0, some = 0, none = 0;
  assert_works(passes_without(NULL, &all, &error));
  assert_works(passes_without("hoist, masks", &some, &error));
  assert_works(passes_without("all", &none, &error));
  assert_int_equal(all ^ some, 1U << PASS_HOIST | 1U << PASS_MASKS);
  assert_int_equal(none, 0);
  assert_refused(passes_without("hoist,mask", &some, &error), "there is no pass 'mask'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_models_reach_every_pass_and_instruction),
      cmocka_unit_test(passes_are_switched_off_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
