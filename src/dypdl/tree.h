/* Building a document's nodes from libyaml's events. */
#ifndef DYPDL_TREE_H
#define DYPDL_TREE_H

#include "dypdl/edits.h"

/* Reads `fed`, which is the document's source after the edits. On failure, `stop` is how far in the
 * source it came. */
bool tree_build(Document *document, const Text *fed, Edits *edits, Mark *stop, bm_error *error);

#endif
