/* Building and caching kernels, with scripts in place of the C compiler that note each start. */
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utime.h>

#include "engine/native.h"
#include "support/test.h"

typedef struct Sandbox {
  char folder[64];
  char *start_folder, *search_path;
  Native native;
} Sandbox;

static Sandbox box;

static void write_file(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  assert_int_equal(fclose(file), 0);
}

static void point_at(const char *variable, const char *name) {
  char path[128];
  snprintf(path, sizeof path, "%s/%s", box.folder, name);
  setenv(variable, path, 1);
}

static void use_compiler(const char *commands) {
  char script[256];
  snprintf(script, sizeof script, "#!/bin/sh\n: > start-$$\n%s\n", commands);
  write_file("cc", script);
  assert_int_equal(chmod("cc", S_IRWXU), 0);
  point_at("BELLMAN_CC", "cc");
}

static int set_up(void **unused __attribute__((unused))) {
  const char *search_path = getenv("PATH");
  box = (Sandbox){.folder = "/tmp/bellman-kernels-XXXXXX",
                  .start_folder = getcwd(NULL, 0),
                  .search_path = strdup(search_path ? search_path : "")};
  if (!mkdtemp(box.folder) || chdir(box.folder) != 0 || mkdir("tmp", S_IRWXU) != 0) return -1;
  point_at("XDG_CACHE_HOME", "cache");
  point_at("TMPDIR", "tmp");
  use_compiler("exec cc \"$@\"");
  return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static int tear_down(void **unused __attribute__((unused))) {
  native_free(&box.native);
  setenv("PATH", box.search_path, 1);
  int status = chdir(box.start_folder) | nftw(box.folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  free(box.start_folder);
  free(box.search_path);
  return status;
}

static size_t count_files(const char *pattern) {
  glob_t found = {0};
  size_t count = glob(pattern, 0, NULL, &found) == 0 ? found.gl_pathc : 0;
  globfree(&found);
  return count;
}

static void overwrite_only(const char *pattern, const char *text) {
  glob_t found = {0};
  assert_int_equal(glob(pattern, 0, NULL, &found), 0);
  assert_int_equal(found.gl_pathc, 1);
  write_file(found.gl_pathv[0], text);
  globfree(&found);
}

/* Of a kernel whose one routine returns `answer`. */
static void start_build(Status answer) {
  Text source = {0};
  text_format(&source,
              "static unsigned answer(void *call) { return %d; }\n"
              "unsigned (*const " KERNEL_SYMBOL "[])(void *) = {answer};\n",
              answer);
  native_free(&box.native);
  native_start(&box.native, &source);
}

/* The kernel comes from a compiler without the sanitizers' type signatures. */
__attribute__((no_sanitize("undefined"))) static void assert_builds(Status answer) {
  start_build(answer);
  native_poll(&box.native, true);
  if (box.native.stage != NATIVE_READY) {
    fail_msg("%s", box.native.failure.message);
    return;
  }
  assert_int_equal(box.native.routines[0](NULL), answer);
  native_free(&box.native);
}

static void assert_fails(const char *cause) {
  start_build(RUN_DONE);
  native_poll(&box.native, true);
  assert_int_equal(box.native.stage, NATIVE_FAILED);
  assert_contains(box.native.failure.message, cause);
  assert_int_equal(count_files("cache/bellman/*") + count_files("tmp/*"), 0);
}

TEST(each_source_is_built_once) {
  assert_builds(RUN_BASE);
  assert_builds(RUN_FULL);
  assert_builds(RUN_BASE);
  assert_int_equal(count_files("start-*"), 2);
  assert_int_equal(count_files("cache/bellman/*"), 4);
}

TEST(another_compiler_builds_anew) {
  assert_builds(RUN_BASE);
  use_compiler("exec cc \"$@\" -O1");
  assert_builds(RUN_BASE);
  assert_int_equal(count_files("start-*"), 2);
}

TEST(a_damaged_entry_is_built_again) {
  assert_builds(RUN_BASE);
  overwrite_only("cache/bellman/*.so", "no library");
  assert_builds(RUN_BASE);
  overwrite_only("cache/bellman/*.c", "another source with the same hash");
  assert_builds(RUN_BASE);
  assert_builds(RUN_BASE);
  assert_int_equal(count_files("start-*"), 3);
}

TEST(a_cache_that_others_can_write_is_not_used) {
  assert_builds(RUN_BASE);
  assert_int_equal(chmod("cache/bellman", S_IRWXU | S_IRWXG), 0);
  assert_builds(RUN_BASE);
  assert_builds(RUN_FULL);
  assert_int_equal(count_files("start-*"), 3);
  assert_int_equal(count_files("cache/bellman/*"), 2);
  assert_int_equal(count_files("tmp/*"), 0);
}

static void add_old_entry(int number, off_t size, time_t last_use) {
  char path[64];
  snprintf(path, sizeof path, "cache/bellman/%032d.c", number);
  write_file(path, "");
  assert_int_equal(truncate(path, size), 0);
  assert_int_equal(utime(path, &(struct utimbuf){last_use, last_use}), 0);
}

TEST(a_full_cache_drops_only_its_oldest_entries) {
  assert_builds(RUN_BASE);
  add_old_entry(1, 40 << 20, 1000);
  add_old_entry(2, 40 << 20, 2000);
  write_file("cache/bellman/notes.txt", "not a kernel");
  assert_builds(RUN_FULL);
  assert_int_equal(count_files("cache/bellman/0000000000*1.c"), 0);
  assert_int_equal(count_files("cache/bellman/*"), 6);
}

TEST(a_compiler_that_refuses_tuning_still_builds) {
  use_compiler("case \"$*\" in *-march*) exit 1;; esac; exec cc \"$@\"");
  assert_builds(RUN_BASE);
  assert_int_equal(count_files("start-*"), 2);
}

TEST(a_failed_build_says_why_and_leaves_nothing) {
  use_compiler("echo 'no room on the disk' >&2; exit 1");
  assert_fails("cc failed: no room on the disk");
  use_compiler("exit 0");
  assert_fails("cannot load the kernel");
  point_at("BELLMAN_CC", "absent");
  assert_fails("absent', which is not a program");
}

TEST(the_current_folder_never_supplies_the_compiler) {
  unsetenv("BELLMAN_CC");
  setenv("PATH", ".::tmp/..", 1);
  assert_fails("there is no C compiler");
}

TEST(a_build_that_is_not_needed_is_stopped) {
  use_compiler("exec sleep 600");
  start_build(RUN_DONE);
  assert_int_equal(box.native.stage, NATIVE_BUILDING);
  Text process = {0};
  text_format(&process, "/proc/%d", (int)box.native.builder);
  assert_int_equal(count_files(text_string(&process)), 1);
  native_free(&box.native);
  assert_int_equal(count_files(text_string(&process)) + count_files("cache/bellman/*"), 0);
  text_free(&process);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_FIXTURE(each_source_is_built_once),
      WITH_FIXTURE(another_compiler_builds_anew),
      WITH_FIXTURE(a_damaged_entry_is_built_again),
      WITH_FIXTURE(a_cache_that_others_can_write_is_not_used),
      WITH_FIXTURE(a_full_cache_drops_only_its_oldest_entries),
      WITH_FIXTURE(a_compiler_that_refuses_tuning_still_builds),
      WITH_FIXTURE(a_failed_build_says_why_and_leaves_nothing),
      WITH_FIXTURE(the_current_folder_never_supplies_the_compiler),
      WITH_FIXTURE(a_build_that_is_not_needed_is_stopped),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
