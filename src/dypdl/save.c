/* A dump as two files. They make sense only as a pair, so both change or neither does. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/file.h"
#include "bellman/dypdl.h"
#include "dypdl/node.h"

static bool is_same_file(const char *first_path, const char *second_path) {
  struct stat first;
  struct stat second;
  return stat(first_path, &first) == 0 && stat(second_path, &second) == 0 &&
         S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool write_problem_file(const char *domain_path, const char *path, const char *text,
                               bm_error *error) {
  if (is_same_file(domain_path, path)) {
    return FAIL(error, BM_ERROR_INPUT, "%s: the domain and the problem need a file each", path);
  }
  return file_replace(path, text, strlen(text), error);
}

static bool write_pair(const char *domain_path, const char *domain, const char *problem_path,
                       const char *problem, bm_error *error) {
  struct stat status;
  bool is_new = lstat(domain_path, &status) != 0;
  bool has_old = stat(domain_path, &status) == 0 && S_ISREG(status.st_mode);
  Text old = {0};
  bool replaced = (!has_old || file_read(domain_path, FILE_SIZE_LIMIT, &old, error)) &&
                  file_replace(domain_path, domain, strlen(domain), error);
  bool saved = replaced && write_problem_file(domain_path, problem_path, problem, error);
  if (replaced && !saved) {
    bm_error ignored;
    if (has_old) file_replace(domain_path, text_string(&old), old.bytes.count, &ignored);
    if (is_new) unlink(domain_path);
  }
  text_free(&old);
  return saved;
}

bool bm_dypdl_save(const bm_model *model, const char *domain_path, const char *problem_path,
                   bm_error *error) {
  char *domain = NULL;
  char *problem = NULL;
  bool saved = bm_dypdl_dump(model, &domain, &problem, error) &&
               write_pair(domain_path, domain, problem_path, problem, error);
  free(domain);
  free(problem);
  return saved;
}
