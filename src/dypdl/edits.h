/* Changes to the text on its way to libyaml: a space before a flow collection where libyaml needs
 * one and didp-yaml does not, and `{}` in the place of a packed map.
 *
 * Edits are guessed without regard to quotes and comments. Each must be confirmed by libyaml's
 * finding a map's value at that very spot; otherwise the text is read again without it. */
#ifndef DYPDL_EDITS_H
#define DYPDL_EDITS_H

#include "dypdl/node.h"

/* The maps that may be packed at some spot. A block map cannot lie in a flow collection. */
typedef enum Packing { PACK_NONE, PACK_FLOW, PACK_FLOW_OR_BLOCK } Packing;

typedef struct Edit {
  size_t from, to; /* the bytes that `{}` replaces; if none, a space is put in */
  Packing needs;
  bool confirmed;
  int line;         /* of byte `from` in the source */
  Mark fed, source; /* where byte `to` is, for libyaml and in the source */
} Edit;

typedef struct Edits {
  VECTOR(Edit) list;
  size_t unconfirmed; /* the first that libyaml has yet to reach */
} Edits;

/* False when out of memory. */
bool edits_find(Edits *edits, const char *source, bool pack);

/* Writes the text for libyaml, and starts a new round of confirming. */
void edits_apply(Edits *edits, const Text *source, Text *fed);

Mark edits_source_mark(const Edits *edits, Mark fed);

/* Notes that a flow collection opens just before `fed`. Gives the offset of its start if it is
 * packed, and otherwise 0. */
size_t edits_confirm(Edits *edits, Mark fed, Packing allowed);

/* Drops the unconfirmed edits that start on the source's lines up to `last_line`, and tells whether
 * there were any. `packing` chooses between those that pack and those that put in a space. */
bool edits_drop_unconfirmed(Edits *edits, int last_line, bool packing);

static inline bool mark_before(Mark a, Mark b) {
  return a.line != b.line ? a.line < b.line : a.column < b.column;
}

#endif
