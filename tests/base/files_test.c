#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "bellman/internal/file.h"
#include "support/test.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_decoded(const char *bytes, size_t size, const char *expected) {
  bm_error error;
  Text text = {0};
  text_write(&text, bytes, size);
  assert_works(text_decode(&text, "f", &error));
  assert_string_equal(text_string(&text), expected);
  assert_int_equal(text.bytes.count, strlen(expected));
  text_free(&text);
}

static void assert_undecodable(const char *bytes, size_t size, const char *cause) {
  bm_error error;
  Text text = {0};
  text_write(&text, bytes, size);
  assert_refused(text_decode(&text, "f", &error), cause);
  text_free(&text);
}

TEST(every_encoding_gives_the_same_text) {
  const char *expected = "x\xC3\xA9\n";
  assert_decoded(BYTES("x\xC3\xA9\n"), expected);
  assert_decoded(BYTES("\xEF\xBB\xBF\xEF\xBB\xBFx\xC3\xA9\r\n\x1A"), expected);
  assert_decoded(BYTES("x\xC3\xA9\r"), expected);
  assert_decoded(BYTES("\xFF\xFEx\0\xE9\0\r\0\n\0"), expected);
  assert_decoded(BYTES("\xFE\xFF\0x\0\xE9\0\n"), expected);
  assert_decoded(BYTES("x\0\xE9\0\n\0"), expected);
  assert_decoded(BYTES("\0x\0\xE9\0\n"), expected);
  assert_decoded(BYTES("\xFF\xFE\0\0x\0\0\0\xE9\0\0\0\n\0\0\0"), expected);
  assert_decoded(BYTES("\0\0\xFE\xFF\0\0\0x\0\0\0\xE9\0\0\0\n"), expected);
  assert_decoded(BYTES("\xFF\xFE\x3D\xD8\x00\xDE"), "\xF0\x9F\x98\x80");
  assert_decoded(BYTES(""), "");
  assert_decoded(BYTES("\xFF\xFE"), "");
}

TEST(bytes_of_a_legacy_page_are_marked) {
  assert_decoded(BYTES("a long caf\xE9 name"), "a long caf" UNKNOWN_CHARACTER " name");
  assert_decoded(BYTES("\xC0\xAF"), UNKNOWN_CHARACTER UNKNOWN_CHARACTER);
  assert_decoded(BYTES("\xED\xA0\x80"), UNKNOWN_CHARACTER UNKNOWN_CHARACTER UNKNOWN_CHARACTER);
  assert_decoded(BYTES("ab\xE2\x82"), "ab" UNKNOWN_CHARACTER UNKNOWN_CHARACTER);
}

TEST(what_is_no_text_is_refused) {
  assert_undecodable(BYTES("abc\0def"), "f: this is not a text file");
  assert_undecodable(BYTES("\xFF\xFEx\0y"), "byte 5 is not UTF-16LE");
  assert_undecodable(BYTES("\xFF\xFEx\0\x00\xDEy\0"), "byte 5 is not UTF-16LE");
}

static char folder[] = "files_test.XXXXXX";

static int enter_folder(void **unused __attribute__((unused))) {
  return !mkdtemp(folder) || chdir(folder);
}

/* Gives how many there were. */
static int remove_files(void) {
  int count = 0;
  DIR *listing = opendir(".");
  for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));)
    count += unlink(entry->d_name) == 0;
  if (listing) closedir(listing);
  return count;
}

static int leave_folder(void **unused __attribute__((unused))) {
  remove_files();
  return chdir("..") || rmdir(folder);
}

static void assert_holds(const char *path, const char *expected) {
  bm_error error;
  char *text = bm_file_read_text(path, &error);
  assert_works(text);
  assert_string_equal(text, expected);
  free(text);
}

TEST(replacing_keeps_links_and_permissions) {
  bm_error error;
  assert_works(bm_file_replace("a", BYTES("first"), &error));
  assert_true(chmod("a", 0640) == 0 && symlink("a", "link") == 0);
  assert_works(bm_file_replace("link", BYTES("2nd\r\n"), &error));
  assert_holds("a", "2nd\n");
  assert_works(bm_file_replace("a", BYTES(""), &error));
  assert_holds("a", "");
  struct stat status;
  assert_true(stat("a", &status) == 0 && (status.st_mode & 0777) == 0640);
  assert_true(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
  assert_int_equal(remove_files(), 2);
}

TEST(a_link_to_a_new_file_stays_a_link) {
  bm_error error;
  struct stat status;
  assert_int_equal(symlink("later", "link"), 0);
  assert_works(bm_file_replace("link", BYTES("text"), &error));
  assert_true(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
  assert_holds("later", "text");
  assert_int_equal(symlink("loop", "loop"), 0);
  assert_refused(bm_file_replace("loop", BYTES("text"), &error), "cannot write loop");
  assert_int_equal(remove_files(), 3);
}

TEST(a_failed_write_leaves_the_old_file_and_nothing_else) {
  bm_error error;
  assert_works(bm_file_replace("a", BYTES("old"), &error));
  struct rlimit usual;
  getrlimit(RLIMIT_FSIZE, &usual);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
  bool is_written = bm_file_replace("a", BYTES("far too long"), &error);
  setrlimit(RLIMIT_FSIZE, &usual);
  assert_refused(is_written, "cannot write a: File too large");
  assert_holds("a", "old");
  assert_refused(bm_file_replace("no/such", BYTES("x"), &error), "cannot write no/such");
  assert_refused(bm_file_replace(".", BYTES("x"), &error), "Is a directory");
  assert_int_equal(remove_files(), 1);
}

TEST(reading_names_the_path_and_stops_at_the_limit) {
  bm_error error;
  Text bytes = {0};
  assert_refused(bm_file_read_text("absent", &error), "absent: No such file");
  assert_refused(bm_file_read_text(".", &error), ".: Is a directory");
  assert_refused(file_read("/dev/zero", 1 << 20, &bytes, &error), "limit of 1 MiB");
  text_free(&bytes);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_encoding_gives_the_same_text),
      cmocka_unit_test(bytes_of_a_legacy_page_are_marked),
      cmocka_unit_test(what_is_no_text_is_refused),
      cmocka_unit_test(replacing_keeps_links_and_permissions),
      cmocka_unit_test(a_link_to_a_new_file_stays_a_link),
      cmocka_unit_test(a_failed_write_leaves_the_old_file_and_nothing_else),
      cmocka_unit_test(reading_names_the_path_and_stops_at_the_limit),
  };
  return cmocka_run_group_tests(tests, enter_folder, leave_folder);
}
