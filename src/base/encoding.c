#include "base/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/word.h"

static bool too_large(const char *path, size_t limit, bm_error *error) {
  return FAIL(error, BM_ERROR_INPUT, "%s: the file is larger than the limit of %zu MiB", path,
              limit >> 20);
}

static bool read_stream(FILE *file, const char *path, size_t limit, Text *bytes, bm_error *error) {
  struct stat status;
  if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    if ((size_t)status.st_size > limit) return too_large(path, limit, error);
    if (!VECTOR_RESERVE(&bytes->bytes, (size_t)status.st_size + 1)) return out_of_memory(error);
    text_write(bytes, "", 0); /* an empty file needs its NUL too */
  }
  char block[16384];
  for (size_t size = 0; (size = fread(block, 1, sizeof block, file)) > 0;) {
    if (bytes->bytes.count + size > limit) return too_large(path, limit, error);
    text_write(bytes, block, size);
    if (bytes->failed) return out_of_memory(error);
  }
  return !ferror(file) || FAIL(error, BM_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
}

bool file_read(const char *path, size_t limit, Text *bytes, bm_error *error) {
  FILE *file = fopen(path, "rbe");
  if (!file) return FAIL(error, BM_ERROR_SYSTEM, "%s: %s", path, strerror(errno));
  bool read = read_stream(file, path, limit, bytes, error);
  fclose(file);
  return read;
}

/* The name that iconv knows the bytes' encoding by, or NULL for UTF-8. */
static const char *wide_encoding(const unsigned char *bytes, size_t size) {
  if (size >= 4 && !bytes[0] && !bytes[1] && bytes[3]) return "UTF-32BE";
  if (size >= 4 && bytes[0] && !bytes[2] && !bytes[3]) return "UTF-32LE";
  if (size < 2) return NULL;
  if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1])) return "UTF-16BE";
  if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1])) return "UTF-16LE";
  return NULL;
}

static bool replace(Text *text, Text *replacement, bm_error *error) {
  text_free(text);
  *text = *replacement;
  return !text->failed || out_of_memory(error);
}

static bool convert(Text *text, const char *encoding, const char *name, bm_error *error) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) {
    return FAIL(error, BM_ERROR_SYSTEM, "%s: this system cannot read %s; save the file as UTF-8",
                name, encoding);
  }
  Text converted = {0};
  char *next = text->bytes.items;
  size_t left = text->bytes.count;
  for (bool going = true; going && left;) {
    char block[16384];
    char *end = block;
    size_t room = sizeof block;
    going = iconv(converter, &next, &left, &end, &room) != (size_t)-1 || errno == E2BIG;
    text_write(&converted, block, sizeof block - room);
  }
  iconv_close(converter);
  size_t offset = text->bytes.count - left;
  if (!replace(text, &converted, error)) return false;
  return !left || FAIL(error, BM_ERROR_INPUT, "%s: the file starts as %s, but byte %zu is not %s",
                       name, encoding, offset + 1, encoding);
}

size_t utf8_character(const char *text, unsigned *character) {
  const unsigned char *bytes = (const unsigned char *)text;
  unsigned lead = *character = bytes[0];
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  size_t length = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
  unsigned code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (bytes[i] & 0x3FU);
  }
  *character = code;
  /* Control characters above ASCII are a legacy page's bytes that only look like UTF-8. */
  static const unsigned least[] = {0, 0, 0xA0, 0x800, 0x10000};
  bool surrogate = code >= 0xD800 && code < 0xE000;
  return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

/* How many bytes from the start are well-formed UTF-8. */
static size_t valid_length(const char *bytes, size_t size) {
  size_t valid = 0;
  while (valid < size) {
    Word word = 0x80;
    if (size - valid >= sizeof word) memcpy(&word, bytes + valid, sizeof word);
    unsigned character = 0;
    size_t length =
        word & 0x8080808080808080U ? utf8_character(bytes + valid, &character) : sizeof word;
    if (!length) break;
    valid += length;
  }
  return valid;
}

static bool mark_unknown_bytes(Text *text, bm_error *error) {
  const char *next = text_string(text);
  const char *end = next + text->bytes.count;
  if (valid_length(next, text->bytes.count) == text->bytes.count) return true;
  Text marked = {0};
  while (next < end) {
    size_t valid = valid_length(next, (size_t)(end - next));
    text_write(&marked, next, valid);
    next += valid;
    if (next == end) break;
    text_write(&marked, UNKNOWN_CHARACTER, strlen(UNKNOWN_CHARACTER));
    next++;
  }
  return replace(text, &marked, error);
}

/* Drops byte-order marks and DOS's end-of-file mark, and turns CRLF and CR into LF. */
static void trim_and_unify_line_ends(Text *text) {
  char *bytes = text->bytes.items;
  size_t from = 0;
  size_t end = text->bytes.count;
  while (strncmp(bytes + from, "\xEF\xBB\xBF", 3) == 0) from += 3;
  if (end > from && bytes[end - 1] == '\x1A') end--;
  size_t to = 0;
  if (!from && !memchr(bytes, '\r', end)) from = to = end;
  for (; from < end; from++) {
    if (bytes[from] != '\r') {
      bytes[to++] = bytes[from];
    } else if (bytes[from + 1] != '\n') {
      bytes[to++] = '\n';
    }
  }
  bytes[to] = '\0';
  text->bytes.count = to;
}

bool text_decode(Text *text, const char *name, bm_error *error) {
  if (text->failed) return out_of_memory(error);
  const char *encoding = wide_encoding((const unsigned char *)text_string(text), text->bytes.count);
  if (encoding && !convert(text, encoding, name, error)) return false;
  if (strlen(text_string(text)) < text->bytes.count) {
    return FAIL(error, BM_ERROR_INPUT, "%s: this is not a text file: it holds a zero byte", name);
  }
  if (!mark_unknown_bytes(text, error)) return false;
  if (text->bytes.count) trim_and_unify_line_ends(text);
  return true;
}
