#include "model/relaxations.h"

#include <math.h>

#include "base/error.h"
#include "model/arithmetic.h"

/* A number coded so that any two compare as unsigned words. NaN comes last. */
typedef Word Key;
static const Word TOP_BIT = (Word)1 << 63;
static const Key NAN_KEY = UINT64_MAX;

static Key real_key(double real) {
  if (isnan(real)) return NAN_KEY;
  Word word = word_from_real(real + 0.0);
  return word & TOP_BIT ? ~word : word | TOP_BIT;
}

static Key key_of(bm_type type, Word word) {
  return type == BM_REAL ? real_key(word_to_real(word)) : word ^ TOP_BIT;
}

static Word value_of(bm_type type, Key key) {
  return type == BM_REAL && !(key & TOP_BIT) ? ~key : key ^ TOP_BIT;
}

/* An edge or an item, to be sorted by its key and then by its position. */
typedef struct Record {
  Key key;
  Word position, first, second;
} Record;
enum { RECORD_WORDS = sizeof(Record) / sizeof(Word), SHORT_SORT = 48 };

static int compare_records(const void *left, const void *right) {
  const Record *a = left;
  const Record *b = right;
  if (a->key != b->key) return a->key < b->key ? -1 : 1;
  return (a->position > b->position) - (a->position < b->position);
}

static void sort_records(Record *records, size_t count) {
  if (count > SHORT_SORT) {
    qsort(records, count, sizeof *records, compare_records);
    return;
  }
  for (size_t i = 1; i < count; i++) {
    Record record = records[i];
    size_t at = i;
    for (; at && compare_records(&record, &records[at - 1]) < 0; at--)
      records[at] = records[at - 1];
    records[at] = record;
  }
}

static Record *reserve(Scratch *scratch, size_t records, size_t more_words, bm_error *error) {
  if (VECTOR_RESERVE(scratch, records * RECORD_WORDS + more_words + 1))
    return (Record *)scratch->items;
  out_of_memory(error);
  return NULL;
}

static const Word *entry(const Table *table, const Word *indices, size_t count, bm_error *error) {
  const Word *found = table_entry(table, indices, count);
  if (!found) table_range_error(table, indices, BM_ERROR_EVALUATION, error);
  return found;
}

/* ---- Spanning trees ---- */

static bool disconnected(bm_error *error) {
  return FAIL(error, BM_ERROR_EVALUATION, "the nodes are disconnected, so no tree spans them");
}

static bool check_weight(bm_type type, Key key, bm_error *error) {
  return type != BM_REAL || key != NAN_KEY || FAIL(error, BM_ERROR_EVALUATION, "a weight is NaN");
}

/* Every minimum tree has the same weights, so adding them in ascending order gives one sum. */
static bool sum_edges(bm_type type, const Record *sorted, size_t count, Word *sum,
                      bm_error *error) {
  *sum = 0;
  for (size_t i = 0; i < count; i++) {
    const char *cause = arithmetic_binary(BM_OP_ADD, type, sum, value_of(type, sorted[i].key));
    if (cause) return FAIL(error, BM_ERROR_EVALUATION, "%s", cause);
  }
  return true;
}

/* For Prim's method, a node's record has its member as `position`, the key of its cheapest arc to
 * or from the tree, and in `first` whether it has such an arc. */
static bool offer_arc(const Expr *expr, Word from, Word to, Record *node, bm_error *error) {
  Word indices[] = {from, to};
  if (expr->head.second_table) {
    const Word *usable = entry(expr->head.second_table, indices, 2, error);
    if (!usable || !*usable) return usable != NULL;
  }
  const Word *weight = entry(expr->head.table, indices, 2, error);
  if (!weight) return false;
  Key key = key_of(expr->head.type, *weight);
  if (!node->first || key < node->key) node->key = key;
  node->first = true;
  return check_weight(expr->head.type, key, error);
}

static bool tree_of_table(const Expr *expr, const Word *set, Scratch *scratch, Word *result,
                          bm_error *error) {
  size_t words = expr_words(expr->operands[0]);
  Record *nodes = reserve(scratch, bitset_count(set, words), 0, error);
  if (!nodes) return false;
  size_t count = 0;
  FOR_EACH_MEMBER (member, set, words) nodes[count++] = (Record){.position = member};
  for (size_t size = 1; size < count; size++) {
    Word newest = nodes[size - 1].position;
    Record *nearest = NULL;
    for (Record *node = nodes + size; node < nodes + count; node++) {
      if (!offer_arc(expr, newest, node->position, node, error) ||
          !offer_arc(expr, node->position, newest, node, error)) {
        return false;
      }
      if (node->first && (!nearest || node->key < nearest->key)) nearest = node;
    }
    if (!nearest) return disconnected(error);
    Record joined = *nearest;
    *nearest = nodes[size];
    nodes[size] = joined;
  }
  size_t edges = count ? count - 1 : 0;
  sort_records(nodes + count - edges, edges);
  return sum_edges(expr->head.type, nodes + count - edges, edges, result, error);
}

static Word find_root(Word *parents, Word node) {
  while (parents[node] != node) node = parents[node] = parents[parents[node]];
  return node;
}

/* Kruskal's method. */
static bool tree_of_edges(const Expr *expr, const Word *operands, Scratch *scratch, Word *result,
                          bm_error *error) {
  size_t words = expr_words(expr->operands[0]);
  size_t nodes = bitset_count(operands, words);
  Record *edges = reserve(scratch, expr->count / 4, expr->operands[0]->head.capacity, error);
  if (!edges) return false;
  size_t count = 0;
  for (size_t i = 1; i < expr->count; i += 4) {
    const Word *edge = operands + words + i - 1;
    if (!relaxation_has(expr, operands, i) || !relaxation_has(expr, operands, i + 1) || !edge[3])
      continue;
    edges[count] = (Record){key_of(expr->head.type, edge[2]), i, *expr->operands[i]->head.constant,
                            *expr->operands[i + 1]->head.constant};
    if (!check_weight(expr->head.type, edges[count++].key, error)) return false;
  }
  sort_records(edges, count);
  Word *parents = (Word *)(edges + count);
  FOR_EACH_MEMBER (member, operands, words) parents[member] = member;
  size_t taken = 0;
  for (size_t i = 0; i < count; i++) {
    Word a = find_root(parents, edges[i].first);
    Word b = find_root(parents, edges[i].second);
    if (a == b) continue;
    parents[a] = b;
    edges[taken++] = edges[i];
  }
  return taken + 1 < nodes ? disconnected(error)
                           : sum_edges(expr->head.type, edges, taken, result, error);
}

/* ---- Knapsacks ---- */

static Record item(size_t position, double value, double weight) {
  return (Record){real_key(weight / value), position, word_from_real(value),
                  word_from_real(weight)};
}

static Word pack(Record *items, size_t count, double room) {
  sort_records(items, count);
  double total = 0;
  for (size_t i = 0; i < count && room > 0; i++) {
    double value = word_to_real(items[i].first);
    double weight = word_to_real(items[i].second);
    if (weight > room) return word_from_real(total + value * (room / weight));
    total += value;
    room -= weight;
  }
  return word_from_real(total);
}

static double as_real(const Table *table, Word word) {
  return table->type == BM_REAL ? word_to_real(word) : (double)(int64_t)word;
}

static bool knapsack_of_tables(const Expr *expr, const Word *operands, Scratch *scratch,
                               Word *result, bm_error *error) {
  const Table *values = expr->head.table;
  const Table *weights = expr->head.second_table;
  size_t words = expr_words(expr->operands[0]);
  Record *items = reserve(scratch, bitset_count(operands, words), 0, error);
  if (!items) return false;
  size_t count = 0;
  FOR_EACH_MEMBER (member, operands, words) {
    Word index = member;
    const Word *value = entry(values, &index, 1, error);
    const Word *weight = value ? entry(weights, &index, 1, error) : NULL;
    if (!weight) return false;
    items[count++] = item(member, as_real(values, *value), as_real(weights, *weight));
  }
  *result = pack(items, count, word_to_real(operands[words]));
  return true;
}

static bool knapsack_of_items(const Expr *expr, const Word *operands, Scratch *scratch,
                              Word *result, bm_error *error) {
  size_t words = expr_words(expr->operands[0]);
  Record *items = reserve(scratch, expr->count / 3, 0, error);
  if (!items) return false;
  size_t count = 0;
  for (size_t i = 2; i < expr->count; i += 3) {
    const Word *listed = operands + words + i - 1;
    if (relaxation_has(expr, operands, i)) {
      items[count++] = item(i, word_to_real(listed[1]), word_to_real(listed[2]));
    }
  }
  *result = pack(items, count, word_to_real(operands[words]));
  return true;
}

bool relaxation_value(const Expr *expr, const Word *operands, Scratch *scratch, Word *result,
                      bm_error *error) {
  switch (expr->head.op) {
  case BM_OP_SPANNING_TREE: return tree_of_table(expr, operands, scratch, result, error);
  case BM_OP_SPANNING_TREE_OF_EDGES: return tree_of_edges(expr, operands, scratch, result, error);
  case BM_OP_KNAPSACK: return knapsack_of_tables(expr, operands, scratch, result, error);
  default: return knapsack_of_items(expr, operands, scratch, result, error);
  }
}
