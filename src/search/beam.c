/* Runs a beam search on the search's own thread, with a team for the wider beams. */
#include "search/beam_worker.h"
#include "search/cluster.h"
#include "search/team.h"

struct Beam {
  Search *search;
  size_t threads, worker_count;
  Team *team; /* NULL until a beam is wide enough */
  bool saw_cycle;
  BeamWorker workers[];
};

static bool add_workers(Beam *beam, size_t count, bm_error *error) {
  size_t room = beam->search->cluster ? beam->search->cluster->exchange.size : beam->threads;
  while (beam->worker_count < count) {
    size_t rank = beam->worker_count++;
    if (!worker_init(&beam->workers[rank], beam->search, rank == 0, room, error)) {
      return false;
    }
  }
  return true;
}

Beam *beam_new(Search *search, size_t threads, bm_error *error) {
  Beam *beam = calloc(1, sizeof *beam + threads * sizeof(BeamWorker));
  if (!beam) return out_of_memory(error), NULL;
  beam->search = search;
  beam->threads = threads;
  if (add_workers(beam, 1, error)) return beam;
  beam_free(beam);
  return NULL;
}

void beam_free(Beam *beam) {
  if (!beam) return;
  BeamWorker *leader = &beam->workers[0];
  leader->leads = false; /* nobody is listening any more */
  if (!leader->outcome.is_over && leader->exchange) {
    worker_round(leader, BM_REASON_STOPPED);
    if (beam->team) team_gather(beam->team);
  }
  team_free(beam->team);
  for (size_t rank = 0; rank < beam->worker_count; rank++) worker_free(&beam->workers[rank]);
  free(beam);
}

static void follow(void *context, size_t rank) {
  BeamWorker *worker = &((Beam *)context)->workers[rank];
  while (!worker->outcome.is_over) worker_round(worker, BM_REASON_RUNNING);
}

bool beam_begin(Beam *beam, const BeamPlan *plan, bm_error *error) {
  BeamPlan fitted = *plan;
  fitted.keep_all_layers |= beam->saw_cycle;
  if (fitted.width > WIDEST_BEAM) fitted.width = WIDEST_BEAM;
  bool is_shared =
      beam->threads > 1 && fitted.width >= beam->threads * beam->search->options->least_share;
  if (is_shared && !beam->team) {
    if (!add_workers(beam, beam->threads, error)) return false;
    beam->team = team_new(beam->threads, follow, beam, error);
    if (!beam->team) return false;
  }
  if (!is_shared) {
    Cluster *cluster = beam->search->cluster;
    worker_begin(&beam->workers[0], &fitted, cluster ? &cluster->exchange : NULL);
    return true;
  }
  for (size_t rank = 0; rank < beam->threads; rank++) {
    worker_begin(&beam->workers[rank], &fitted, team_exchange(beam->team, rank));
  }
  team_launch(beam->team);
  return true;
}

static bool run_round(Beam *beam, bm_reason halt, bm_error *error) {
  BeamWorker *leader = &beam->workers[0];
  bool kept_all_layers = leader->plan.keep_all_layers;
  worker_round(leader, halt);
  beam->saw_cycle |= leader->plan.keep_all_layers != kept_all_layers;
  if (!leader->outcome.is_over) return true;
  /* The others may still be reading what this worker sent, or the plan. */
  if (leader->exchange && beam->team) team_gather(beam->team);
  if (leader->own.halt != BM_REASON_ERROR) {
    search_end(beam->search, leader->own.halt);
    return true;
  }
  *error = leader->error;
  return false;
}

bool beam_step(Beam *beam, bm_error *error) { return run_round(beam, BM_REASON_RUNNING, error); }

bool beam_finish(Beam *beam, bm_error *error) {
  return beam->workers[0].outcome.is_over || run_round(beam, BM_REASON_STOPPED, error);
}

BeamOutcome beam_outcome(const Beam *beam) { return beam->workers[0].outcome; }
