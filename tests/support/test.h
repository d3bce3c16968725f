/* cmocka, with the headers that it needs first, and assertions on errors. */
#ifndef SUPPORT_TEST_H
#define SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(void **unused __attribute__((unused)))

/* For a file that defines set_up and tear_down. */
#define WITH_FIXTURE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#define assert_contains(text, part)                                                                \
  do {                                                                                             \
    if (!strstr(text, part)) fail_msg("expected \"%s\" in \"%s\"", part, text);                    \
  } while (0)

/* Both read a bm_error called `error`. */
#define assert_works(call)                                                                         \
  do {                                                                                             \
    if (!(call)) fail_msg("%s", error.message);                                                    \
  } while (0)

#define assert_refused(call, part)                                                                 \
  do {                                                                                             \
    assert_false(call);                                                                            \
    assert_contains(error.message, part);                                                          \
  } while (0)

#endif
