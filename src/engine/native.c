#include "engine/native.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/encoding.h"
#include "engine/kernel_cache.h"
#include "engine/toolchain.h"

enum { LOG_LIMIT = 1 << 20, QUOTED_LOG = 300 };

static Text joined(const Text *start, const char *ending) {
  Text path = {0};
  text_format(&path, "%s%s", text_string(start), ending);
  return path;
}

static bool load(Native *native, const Text *start, const char *ending) {
  Text path = joined(start, ending);
  native->library = path.failed ? NULL : dlopen(text_string(&path), RTLD_NOW | RTLD_LOCAL);
  text_free(&path);
  if (native->library) native->routines = (Routine *const *)dlsym(native->library, KERNEL_SYMBOL);
  if (native->routines) return true;
  const char *cause = dlerror();
  error_set(&native->failure, BM_ERROR_SYSTEM, "cannot load the kernel: %s",
            cause ? cause : "no memory");
  if (native->library) dlclose(native->library);
  native->library = NULL;
  return false;
}

static bool make_workshop(Native *native, const char *parent) {
  text_free(&native->workshop);
  text_format(&native->workshop, "%s/" WORKSHOP_PREFIX "XXXXXX", parent);
  if (!native->workshop.failed && mkdtemp(native->workshop.bytes.items)) return true;
  error_set(&native->failure, BM_ERROR_SYSTEM, "cannot make a folder in %s: %s", parent,
            strerror(errno));
  text_free(&native->workshop);
  return false;
}

static bool write_source(Native *native) {
  Text path = joined(&native->workshop, "/kernel.c");
  FILE *file = path.failed ? NULL : fopen(text_string(&path), "we");
  bool written = file && fputs(text_string(&native->source), file) >= 0;
  written = file && fclose(file) == 0 && written;
  if (!written) {
    error_set(&native->failure, BM_ERROR_SYSTEM, "cannot write %s: %s", text_string(&path),
              strerror(errno));
  }
  text_free(&path);
  return written;
}

static bool start_compiler(Native *native) {
  return toolchain_start(text_string(&native->compiler), text_string(&native->workshop),
                         native->is_tuned, &native->builder, &native->failure);
}

static void settle(Native *native, bool is_ready) {
  native->stage = is_ready ? NATIVE_READY : NATIVE_FAILED;
  if (native->workshop.bytes.count) workshop_remove(text_string(&native->workshop));
  text_free(&native->source);
  text_free(&native->compiler);
  text_free(&native->workshop);
  text_free(&native->entry);
}

/* Leaves a workshop unless the kernel was in the cache. */
static bool consult_cache(Native *native) {
  Text folder = {0};
  bool is_ready = false;
  if (kernel_cache_folder(&folder)) {
    kernel_cache_entry(text_string(&folder), &native->source, &native->entry);
    is_ready = !native->entry.failed &&
               kernel_cache_has(text_string(&native->entry), &native->source) &&
               load(native, &native->entry, ".so");
    if (!is_ready && (native->entry.failed || !make_workshop(native, text_string(&folder)))) {
      text_free(&native->entry);
    }
  }
  text_free(&folder);
  return is_ready;
}

void native_start(Native *native, Text *source) {
  *native = (Native){.stage = NATIVE_BUILDING, .source = *source, .is_tuned = true};
  *source = (Text){0};
  bool ok = toolchain_find(&native->compiler, &native->failure);
  if (ok) {
    text_format(&native->source, "/* toolchain %016llx */\n",
                toolchain_identity(text_string(&native->compiler)));
    ok = !native->source.failed || out_of_memory(&native->failure);
  }
  if (ok && consult_cache(native)) {
    settle(native, true);
    return;
  }
  const char *temporary = getenv("TMPDIR");
  ok = ok && (native->workshop.bytes.count ||
              make_workshop(native, temporary && *temporary == '/' ? temporary : "/tmp"));
  if (!ok || !write_source(native) || !start_compiler(native)) settle(native, false);
}

static void quote_log(Native *native) {
  Text path = joined(&native->workshop, "/log"), log = {0};
  file_read(text_string(&path), LOG_LIMIT, &log, &native->failure);
  size_t length = strcspn(text_string(&log), "\n");
  error_set(&native->failure, BM_ERROR_SYSTEM, "%s failed%s%.*s", text_string(&native->compiler),
            length ? ": " : "", (int)(length < QUOTED_LOG ? length : QUOTED_LOG),
            text_string(&log));
  text_free(&path);
  text_free(&log);
}

static bool take_kernel(Native *native) {
  if (!load(native, &native->workshop, "/kernel.so")) return false;
  Text source = joined(&native->workshop, "/kernel.c"),
       library = joined(&native->workshop, "/kernel.so");
  if (native->entry.bytes.count && !source.failed && !library.failed) {
    kernel_cache_store(text_string(&native->entry), text_string(&source), text_string(&library));
  }
  text_free(&source);
  text_free(&library);
  return true;
}

void native_poll(Native *native, bool waits) {
  while (native->stage == NATIVE_BUILDING) {
    /* A host that reaps its children leaves no status: loading then tells whether it worked. */
    int status = 0;
    pid_t ended = waitpid(native->builder, &status, waits ? 0 : WNOHANG);
    if (ended == 0) return;
    if (ended < 0 && errno == EINTR) continue;
    if (status == 0) {
      settle(native, take_kernel(native));
    } else if (native->is_tuned) {
      native->is_tuned = false;
      if (!start_compiler(native)) settle(native, false);
    } else {
      quote_log(native);
      settle(native, false);
    }
  }
}

void native_free(Native *native) {
  /* If it has just finished, the next run may as well have the kernel. */
  native_poll(native, false);
  if (native->stage == NATIVE_BUILDING) {
    kill(-native->builder, SIGKILL);
    while (waitpid(native->builder, NULL, 0) < 0 && errno == EINTR) continue;
    settle(native, false);
  }
  if (native->library) dlclose(native->library);
  *native = (Native){0};
}
