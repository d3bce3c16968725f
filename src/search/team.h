/* Threads that work in step with the calling one, which has rank 0. */
#ifndef SEARCH_TEAM_H
#define SEARCH_TEAM_H

#include "base/error.h"
#include "search/exchange.h"

typedef struct Team Team;
typedef void TeamJob(void *context, size_t rank);

/* Starts size - 1 threads, which take no signals. */
Team *team_new(size_t size, TeamJob *job, void *context, bm_error *error);

/* The team must be idle. */
void team_free(Team *team);

Exchange *team_exchange(Team *team, size_t rank);

/* Has each other thread of an idle team run the job once, and returns at once. */
void team_launch(Team *team);

/* Waits until they have, after which the team is idle. */
void team_gather(Team *team);

#endif
