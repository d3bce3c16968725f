/* Big tables are maps of numbers, such as `{[0, 1]: 5, ...}` or the same in block style. libyaml
 * makes five events and three strings of each pair, so such a map is left as text, packed, and read
 * a pair at a time. Only the usual layouts are known here; libyaml gets any other. */
#ifndef DYPDL_PACKED_H
#define DYPDL_PACKED_H

#include "dypdl/node.h"

typedef VECTOR(Node) Nodes;

/* Steps through the pairs of any map, packed or not. A pair lasts until the next step. */
typedef struct Pairs {
  const Node *key, *value;
  bool failed; /* out of memory; or, in packed_end, text of another form */

  const Node *map;
  size_t index;
  const char *next, *line_start;
  Mark line_mark; /* of line_start */
  const char *value_end;
  bool passed_tab;
  Node packed_key, packed_value;
  Nodes key_items, value_items;
} Pairs;

Pairs pairs_start(const Node *map);
bool pairs_next(Pairs *pairs);
void pairs_free(Pairs *pairs);

/* Where the map that starts at `start` ends: at its `}`, or after a block map's last value. NULL
 * unless its keys and values are all numbers, booleans or lists of them. `column` is that of a
 * block map's start. `stop` gets how far the text was read. */
const char *packed_end(const char *start, int column, const char **stop);

#endif
