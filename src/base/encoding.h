/* Text files as people save them, turned into one form: UTF-8 with LF line ends and no mark. */
#ifndef BASE_ENCODING_H
#define BASE_ENCODING_H

#include "base/text.h"

/* U+FFFD stands for each byte of a legacy code page. No file says which page it uses, so a reader
 * ignores such bytes in comments and refuses them where they would matter. */
#define UNKNOWN_CHARACTER "\xEF\xBF\xBD"

/* Appends the file's bytes to `bytes`; fails, naming the path, past `limit`. Pipes work too. */
bool file_read(const char *path, size_t limit, Text *bytes, bm_error *error);

/* Rewrites `text` in place. UTF-16 and UTF-32 are known by a byte-order mark or by the zeros in
 * their first character; all else is taken as UTF-8. The result holds no NUL. Errors start with
 * `name`. */
bool text_decode(Text *text, const char *name, bm_error *error);

/* Reads one character of a text that ends in a NUL, and gives its length; 0 if it is not UTF-8. */
size_t utf8_character(const char *text, unsigned *character);

#endif
