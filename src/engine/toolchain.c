#include "engine/toolchain.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"

/* Reals must round just as the model's own order of operations does. */
static const char *const OPTIONS[] = {"-O2",
                                      "-fPIC",
                                      "-shared",
                                      "-pipe",
                                      "-w",
                                      "-ffp-contract=off",
                                      "-fno-math-errno",
                                      "-fno-stack-protector",
                                      "-fno-asynchronous-unwind-tables"};

static bool is_program(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

/* Passes over relative folders, so that a model's own folder never supplies the compiler. */
static bool search_path(const char *name, Text *path) {
  for (const char *next = getenv("PATH"); next && *next; next += *next == ':') {
    size_t length = strcspn(next, ":");
    text_free(path);
    text_format(path, "%.*s/%s", (int)length, next, name);
    if (*next == '/' && !path->failed && is_program(text_string(path))) return true;
    next += length;
  }
  return false;
}

bool toolchain_find(Text *path, bm_error *error) {
  const char *chosen = getenv("BELLMAN_CC");
  if (!chosen || !*chosen) {
    return search_path("cc", path) || search_path("gcc", path) || search_path("clang", path) ||
           FAIL(error, BM_ERROR_SYSTEM, "there is no C compiler (cc, gcc or clang) on the PATH");
  }
  if (strchr(chosen, '/')) text_format(path, "%s", chosen);
  return (strchr(chosen, '/') ? is_program(text_string(path)) : search_path(chosen, path)) ||
         FAIL(error, BM_ERROR_SYSTEM, "BELLMAN_CC names '%s', which is not a program", chosen);
}

/* The lines of the first processor that name it and its instructions. */
static Word with_processor(Word hash) {
  static const char *const FIELDS[] = {"vendor",   "model", "cpu family", "flags",
                                       "Features", "CPU",   "isa"};
  FILE *file = fopen("/proc/cpuinfo", "re");
  char line[4096];
  if (!file) {
    /* Then the machine's name must tell those apart that share a home folder. */
    memset(line, 0, sizeof line);
    gethostname(line, sizeof line - 1);
    return hash_bytes(hash, line, strlen(line));
  }
  while (fgets(line, sizeof line, file) && *line != '\n') {
    for (size_t i = 0; i < LENGTH(FIELDS); i++) {
      if (strncmp(line, FIELDS[i], strlen(FIELDS[i])) == 0)
        hash = hash_bytes(hash, line, strlen(line));
    }
  }
  fclose(file);
  return hash;
}

unsigned long long toolchain_identity(const char *path) {
  struct stat status = {0};
  stat(path, &status);
  Word hash = hash_bytes(hash_mix((Word)status.st_mtime, (Word)status.st_size), path, strlen(path));
  for (size_t i = 0; i < LENGTH(OPTIONS); i++)
    hash = hash_bytes(hash, OPTIONS[i], strlen(OPTIONS[i]));
  return with_processor(hash);
}

static int spawn(const char *const *arguments, const char *const *environment, const char *log,
                 pid_t *process) {
  posix_spawn_file_actions_t files;
  posix_spawnattr_t attributes;
  int failure = posix_spawn_file_actions_init(&files);
  if (failure) return failure;
  failure = posix_spawnattr_init(&attributes);
  if (!failure) {
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     S_IRUSR | S_IWUSR);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    failure = posix_spawn(process, arguments[0], &files, &attributes, (char *const *)arguments,
                          (char *const *)environment);
    posix_spawnattr_destroy(&attributes);
  }
  posix_spawn_file_actions_destroy(&files);
  return failure;
}

/* The caller's, but temporary files go where they are cleared even if the compiler is killed. */
static const char **environment_with(const char *temporary_folder) {
  size_t count = 0;
  while (environ && environ[count]) count++;
  const char **copy = calloc(count + 2, sizeof(char *));
  if (!copy) return NULL;
  const char **next = copy;
  *next++ = temporary_folder;
  for (size_t i = 0; i < count; i++) {
    if (strncmp(environ[i], "TMPDIR=", strlen("TMPDIR=")) != 0) *next++ = environ[i];
  }
  return copy;
}

bool toolchain_start(const char *path, const char *folder, bool is_tuned, pid_t *process,
                     bm_error *error) {
  enum { SOURCE, LIBRARY, LOG, TEMPORARY, TEXT_COUNT };
  Text texts[TEXT_COUNT] = {0};
  text_format(&texts[SOURCE], "%s/kernel.c", folder);
  text_format(&texts[LIBRARY], "%s/kernel.so", folder);
  text_format(&texts[LOG], "%s/log", folder);
  text_format(&texts[TEMPORARY], "TMPDIR=%s", folder);
  const char *arguments[LENGTH(OPTIONS) + 7] = {path, text_string(&texts[SOURCE]), "-o",
                                                text_string(&texts[LIBRARY]), "-lm"};
  memcpy((void *)(arguments + 5), (const void *)OPTIONS, sizeof OPTIONS);
  if (is_tuned) arguments[5 + LENGTH(OPTIONS)] = "-march=native";
  const char **environment = environment_with(text_string(&texts[TEMPORARY]));
  bool has_memory = environment != NULL;
  for (size_t i = 0; i < TEXT_COUNT; i++) has_memory = has_memory && !texts[i].failed;
  int failure = has_memory ? spawn(arguments, environment, text_string(&texts[LOG]), process) : 0;
  free((void *)environment);
  for (size_t i = 0; i < TEXT_COUNT; i++) text_free(&texts[i]);
  if (!has_memory) return out_of_memory(error);
  return !failure || FAIL(error, BM_ERROR_SYSTEM, "cannot run %s: %s", path, strerror(failure));
}
