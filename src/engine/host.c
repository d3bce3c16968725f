/* What a routine asks of the engine. */
#include "engine/inside.h"
#include "model/arithmetic.h"
#include "model/evaluate.h"

/* Sites that differ only in the operands that vary share a shortcut. */
static MapEntry *owner_of(Space *space, const Expr *expr) {
  bool lists = expr->head.table == NULL;
  Word key[] = {lists ? expr->id : 0, expr->head.op, expr->operands[0]->head.capacity,
                (uintptr_t)expr->head.table, (uintptr_t)expr->head.second_table};
  return map_insert(&space->shortcut_owners, key, sizeof key);
}

static Shortcut *add_shortcut(Space *space, const Expr *expr) {
  Shortcut *shortcut = shortcut_new(expr);
  if (!shortcut) return NULL;
  shortcut->memo_offset = space->memo_words;
  space->memo_words += shortcut->memo_words;
  return shortcut;
}

bool host_prepare(Space *space) {
  for (size_t i = 0; !space->why_plain && i < space->program.sites.count; i++) {
    const Site *site = &space->program.sites.items[i];
    MapEntry *owner = NULL;
    if (site->kind == SITE_EVALUATE && site->expr->head.op != BM_OP_CALL &&
        passes_have(space->request.passes, PASS_SHORTCUTS)) {
      owner = owner_of(space, site->expr);
      if (owner && !owner->pointer) owner->pointer = add_shortcut(space, site->expr);
    }
    if (!VECTOR_PUSH(&space->shortcuts, owner ? (Shortcut *)owner->pointer : NULL)) return false;
  }
  return true;
}

void host_release(Space *space) {
  for (size_t i = 0; i < space->shortcut_owners.capacity; i++) {
    const MapEntry *owner = space->shortcut_owners.slots[i];
    if (owner) free((void *)owner->pointer);
  }
  map_free(&space->shortcut_owners);
  VECTOR_FREE(&space->shortcuts);
}

static Status evaluate_site(Expander *expander, const Expr *expr, const Word *operands) {
  Word *result = expander->call.outputs;
  if (expr->head.op == BM_OP_CALL) {
    bm_type types[PARAMETER_LIMIT];
    for (size_t i = 0; i < expr->count; i++) types[i] = expr->operands[i]->head.type;
    bool ok =
        call_extern(expr->head.function, types, operands, expr->count, result, expander->error);
    if (ok) return RUN_DONE;
    return expander->error->kind == BM_ERROR_EVALUATION ? RUN_FAULT : RUN_FAILED;
  }
  return relaxation_value(expr, operands, &expander->scratch, result, expander->error) ? RUN_DONE
                                                                                       : RUN_FAULT;
}

static Status drop_moves(Expander *expander) {
  Moves *dropped = &expander->dropped_moves;
  for (size_t i = 0; i < dropped->count; i++) bitset_remove(expander->dropped, dropped->items[i]);
  bool ok = dominance_dropped_moves(expander->arcs.items, expander->arcs.count,
                                    &expander->dominance, dropped);
  for (size_t i = 0; i < dropped->count; i++) bitset_insert(expander->dropped, dropped->items[i]);
  return ok ? RUN_DONE : RUN_FAULT;
}

Status host_serve(Call *call, unsigned index) {
  Expander *expander = (Expander *)call;
  const Site *site = &expander->space->program.sites.items[index];
  Word *operands = call->frame + site->operands;
  switch (site->kind) {
  case SITE_ADD_ARC:
    return VECTOR_PUSH(&expander->arcs, (Arc){(Move)operands[0], (Move)operands[1]}) ? RUN_DONE
                                                                                     : RUN_FAULT;
  case SITE_DROP_MOVES: return drop_moves(expander);
  case SITE_LOOK_UP: {
    const Word *entry = table_entry(site->expr->head.table, operands, site->expr->count);
    memcpy(operands + site->expr->count, entry, expr_words(site->expr) * sizeof(Word));
    call->outputs[0] = *entry;
    return RUN_DONE;
  }
  default: break;
  }
  const Shortcut *shortcut = expander->space->shortcuts.items[index];
  if (shortcut && shortcut_value(shortcut, operands, expander->memos, call->outputs))
    return RUN_DONE;
  return evaluate_site(expander, site->expr, operands);
}

/* A C compiler would fold these on constants by arithmetic of its own, which may round otherwise.
 */
double host_math(unsigned op, double a, double b) {
  Word result = word_from_real(a);
  if (op == BM_OP_ROUND) {
    arithmetic_unary(BM_OP_ROUND, BM_REAL, &result);
  } else {
    arithmetic_binary((bm_op)op, BM_REAL, &result, word_from_real(b));
  }
  return word_to_real(result);
}
