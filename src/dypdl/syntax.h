/* Saying why a text is not YAML, or not what its writer can have meant. */
#ifndef DYPDL_SYNTAX_H
#define DYPDL_SYNTAX_H

#include <yaml.h>

#include "dypdl/edits.h"

/* Turns the parser's failure into an error, and gives its mark in the source. */
Mark syntax_explain(const Document *document, const yaml_parser_t *parser, const char *fed,
                    const Edits *edits, bm_error *error);

/* Refuses bytes of a legacy code page, NUL, and invisible characters outside quotes. */
bool syntax_check_scalar(const Document *document, const Node *scalar, bool plain, bm_error *error);

/* Refuses a repeated scalar key, and `{a:1}`. */
bool syntax_check_map(const Document *document, const Node *map, bm_error *error);

#endif
