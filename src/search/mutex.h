/* Moves that clash. If a move takes a member out of a set that never gains one, no move that needs
 * that member can follow; likewise for adding a member that must be absent. */
#ifndef SEARCH_MUTEX_H
#define SEARCH_MUTEX_H

#include "search/counted.h"

/* That a member is in a set variable, or is not. */
typedef struct Fact {
  const Transition *transition; /* which needs it, or ends it for good */
  const Variable *variable;
  bool is_in;
  size_t position; /* of the parameter that is the member; SIZE_MAX if `member` is */
  Word member;
} Fact;
typedef VECTOR(Fact) Facts;

/* Zeroed, it knows of no clash. */
typedef struct Mutex {
  const Model *model;
  Budget *budget;
  Facts needs, endings;      /* in the order of the transitions */
  VECTOR(size_t) first_need; /* of each transition, and the end */
  VECTOR(Word) needed;       /* two plain states: what must be absent, and what must be present */
  VECTOR(Word) banned;
} Mutex;

/* Free it even if this fails. */
bool mutex_init(Mutex *mutex, const Model *model, Budget *budget, bm_error *error);
void mutex_free(Mutex *mutex);

/* The set of moves after which one of `later` cannot apply, valid until the next call; or NULL. */
const Word *mutex_ban(Mutex *mutex, const Move *later, size_t count);

#endif
