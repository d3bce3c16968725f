#include "engine/shortcuts.h"

void *shortcut_allocate(const Expr *expr, size_t first_listed, size_t size) {
  for (size_t i = first_listed; i < expr->count; i++) {
    if (expr->operands[i]->head.op != BM_OP_CONSTANT) return NULL;
  }
  size_t words = expr_words(expr->operands[0]), own_words = size / sizeof(Word) + 1;
  Word *block = calloc(own_words + words, sizeof(Word));
  if (block)
    *(Shortcut *)(void *)block = (Shortcut){.set_words = words, .unknown = block + own_words};
  return block;
}

Shortcut *shortcut_new(const Expr *expr) {
  switch (expr->head.op) {
  case BM_OP_SPANNING_TREE:
  case BM_OP_SPANNING_TREE_OF_EDGES: return spanning_tree_shortcut(expr);
  case BM_OP_KNAPSACK:
  case BM_OP_KNAPSACK_OF_ITEMS: return knapsack_shortcut(expr);
  default: return NULL;
  }
}

bool shortcut_value(const Shortcut *shortcut, const Word *operands, Word *memos, Word *result) {
  for (size_t i = 0; i < shortcut->set_words; i++) {
    if (operands[i] & shortcut->unknown[i]) return false;
  }
  return shortcut->answer(shortcut, operands, memos + shortcut->memo_offset, result);
}
