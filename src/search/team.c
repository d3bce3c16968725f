#include "search/team.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

/* Waking a thread takes longer than most waits do, so a waiter polls this long before it sleeps. */
#define POLL_SECONDS 2e-3
/* The first polls, for about as long as a system call takes, do not yield. */
enum { EAGER_POLLS = 2000 };
/* The plain evaluator recurses to the depth limit of expressions. */
enum { STACK_BYTES = 8 << 20 };
enum { CACHE_LINE = 64 };

/* What a worker shows in one trade. It has two, so that a quick worker can fill one while a slow
 * one still reads the other. */
typedef struct Window {
  char note[NOTE_LIMIT];
  const Parcel *sent;
} Window;

typedef struct Member {
  Exchange exchange;
  Team *team;
  pthread_t thread;
  size_t trades;
  Window windows[2];
  /* The tasks on offer. Helpers poll them, so the padding keeps other writes off their line. */
  char before[CACHE_LINE];
  Task *task;
  void *task_context;
  _Atomic uint64_t untaken; /* the first in the low half, and the end in the high half */
  atomic_size_t helped;     /* tasks that helpers have finished */
  char after[CACHE_LINE];
} Member;

struct Team {
  size_t size;
  TeamJob *job;
  void *context;
  bool disbands;
  atomic_size_t arrivals, meetings, sleepers;
  pthread_mutex_t lock;
  pthread_cond_t news;
  Member members[];
};

/* Call after changing what a member may be waiting for. */
static void wake_sleepers(Team *team) {
  if (!atomic_load(&team->sleepers)) return;
  pthread_mutex_lock(&team->lock);
  pthread_cond_broadcast(&team->news);
  pthread_mutex_unlock(&team->lock);
}

/* It may sleep through an offer of tasks, which costs only its help. */
static void sleep_unless(Team *team, atomic_size_t *counter, size_t value) {
  pthread_mutex_lock(&team->lock);
  atomic_fetch_add(&team->sleepers, 1);
  if (atomic_load(counter) != value) pthread_cond_wait(&team->news, &team->lock);
  atomic_fetch_sub(&team->sleepers, 1);
  pthread_mutex_unlock(&team->lock);
}

/* Takes the first of the tasks on offer, or the last. False if there is none. */
static bool take_task(Member *member, bool is_last, size_t *index) {
  uint64_t untaken = atomic_load(&member->untaken);
  for (;;) {
    uint32_t first = (uint32_t)untaken, end = (uint32_t)(untaken >> 32);
    if (first == end) return false;
    *index = is_last ? end - 1 : first;
    uint64_t rest = is_last ? untaken - ((uint64_t)1 << 32) : untaken + 1;
    if (atomic_compare_exchange_weak(&member->untaken, &untaken, rest)) return true;
  }
}

/* Does one task of another member, if there is any. */
static bool help(Member *helper) {
  size_t own = helper->exchange.rank, size = helper->exchange.size, index = 0;
  for (size_t step = 1; step < size; step++) {
    Member *member = &helper->team->members[(own + step) % size];
    if (!take_task(member, true, &index)) continue;
    member->task(member->task_context, index, own);
    atomic_fetch_add(&member->helped, 1);
    wake_sleepers(helper->team);
    return true;
  }
  return false;
}

/* Waits until `counter` is `value`, and meanwhile lets `helper`, if any, do the others' tasks. */
static void await(Team *team, atomic_size_t *counter, size_t value, Member *helper) {
  size_t polls = 0, eager = EAGER_POLLS / (helper ? helper->exchange.size : 1) + 1;
  double until = 0;
  while (atomic_load(counter) != value) {
    if (helper && help(helper)) polls = 0;
    /* A poll reads a line of each member. */
    if (++polls < eager) continue;
    if (polls == eager) until = clock_seconds() + POLL_SECONDS;
    if (clock_seconds() < until) {
      sched_yield(); /* lets the others run when there are more threads than cores */
    } else {
      sleep_unless(team, counter, value);
      polls = 0;
    }
  }
}

/* A barrier. */
static void meet(Team *team, Member *helper) {
  size_t meeting = atomic_load(&team->meetings), size = team->size;
  if (atomic_fetch_add(&team->arrivals, 1) + 1 < size) {
    await(team, &team->meetings, meeting + 1, helper);
    return;
  }
  atomic_store(&team->arrivals, 0);
  atomic_store(&team->meetings, meeting + 1);
  wake_sleepers(team);
}

static void share_out(Exchange *exchange, Task *task, void *context, size_t count) {
  Member *member = (Member *)exchange;
  member->task = task;
  member->task_context = context;
  atomic_store(&member->helped, 0);
  atomic_store(&member->untaken, (uint64_t)count << 32);
  wake_sleepers(member->team);
  for (size_t index = 0; take_task(member, false, &index); count--) {
    task(context, index, exchange->rank);
  }
  await(member->team, &member->helped, count, NULL);
}

static bool trade(Exchange *exchange, const void *note, size_t note_size, void *notes,
                  const Parcel *sent, Parcel *received) {
  Member *member = (Member *)exchange;
  Team *team = member->team;
  size_t side = member->trades++ % 2;
  memcpy(member->windows[side].note, note, note_size);
  member->windows[side].sent = sent;
  meet(team, member);
  for (size_t rank = 0; rank < exchange->size; rank++) {
    const Window *window = &team->members[rank].windows[side];
    memcpy((char *)notes + rank * note_size, window->note, note_size);
    received[rank] = window->sent[exchange->rank];
  }
  return true;
}

static void *serve(void *argument) {
  Member *member = argument;
  Team *team = member->team;
  /* The size is settled once the lock is free. */
  pthread_mutex_lock(&team->lock);
  pthread_mutex_unlock(&team->lock);
  for (;;) {
    meet(team, NULL);
    if (team->disbands) return NULL;
    team->job(team->context, member->exchange.rank);
    meet(team, NULL);
  }
}

/* Gives 0, or why fewer than `size` are in the team. */
static int recruit(Team *team, size_t size) {
  pthread_attr_t attributes;
  int failure = pthread_attr_init(&attributes);
  if (failure) return failure;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_mutex_lock(&team->lock);
  while (team->size < size && !failure) {
    Member *member = &team->members[team->size];
    failure = pthread_create(&member->thread, &attributes, serve, member);
    team->size += !failure;
  }
  pthread_mutex_unlock(&team->lock);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return failure;
}

Team *team_new(size_t size, TeamJob *job, void *context, bm_error *error) {
  Team *team = calloc(1, sizeof *team + size * sizeof(Member));
  if (!team) return out_of_memory(error), NULL;
  team->size = 1;
  team->job = job;
  team->context = context;
  pthread_mutex_init(&team->lock, NULL);
  pthread_cond_init(&team->news, NULL);
  for (size_t rank = 0; rank < size; rank++) {
    team->members[rank] = (Member){.exchange = {rank, size, trade, share_out}, .team = team};
  }
  int failure = recruit(team, size);
  if (!failure) return team;
  team_free(team);
  error_set(error, BM_ERROR_SYSTEM, "cannot start %zu threads: %s", size, strerror(failure));
  return NULL;
}

void team_free(Team *team) {
  if (!team) return;
  team->disbands = true;
  team_launch(team);
  for (size_t rank = 1; rank < team->size; rank++) pthread_join(team->members[rank].thread, NULL);
  pthread_cond_destroy(&team->news);
  pthread_mutex_destroy(&team->lock);
  free(team);
}

Exchange *team_exchange(Team *team, size_t rank) { return &team->members[rank].exchange; }

void team_gather(Team *team) { meet(team, NULL); }

void team_launch(Team *team) { meet(team, NULL); }
