#include "search/cabs.h"

#include <inttypes.h>

#include "search/cluster.h"
#include "search/solvers.h"

bool cabs_step(Search *search, Cabs *cabs, bm_error *error) {
  if (beam_outcome(cabs->beam).is_over) {
    if (search->cluster && !cluster_call_roll(search, NULL, error)) return false;
    if (search_has_ended(search)) return true;
    if (cabs->width > cabs->max_width) cabs->width = cabs->max_width;
    if (cabs->width > WIDEST_BEAM) cabs->width = WIDEST_BEAM;
    BeamPlan plan = {.start = search_root(search),
                     .width = cabs->width,
                     .keep_all_layers = search->options->keep_all_layers,
                     .is_whole = true};
    if (!beam_begin(cabs->beam, &plan, error)) return false;
  }
  if (!beam_step(cabs->beam, error)) return false;
  BeamOutcome outcome = beam_outcome(cabs->beam);
  if (!outcome.is_over || (search_has_ended(search) && !outcome.is_complete)) return true;
  search_milestone(search, "Searched with beam size: %" PRIu64, cabs->width);
  bool is_content = cabs->seeks_first_solution && search->result.has_cost;
  if (cabs->width == cabs->max_width && !is_content) search_end(search, BM_REASON_BEAM_LIMIT);
  cabs->width *= 2;
  return true;
}

static bool start(Search *search, void *self, bm_error *error) {
  const Options *options = search->options;
  Cabs *cabs = self;
  *cabs = (Cabs){.beam = beam_new(search, options->threads, error),
                 .width = options->initial_beam_size,
                 .max_width = options->max_beam_size};
  return cabs->beam != NULL;
}

static bool step(Search *search, void *self, bm_error *error) {
  return cabs_step(search, self, error);
}

static bool finish(Search *search, void *self, bm_error *error) {
  (void)search;
  return beam_finish(((Cabs *)self)->beam, error);
}

static void release(Search *search, void *self) {
  (void)search;
  beam_free(((Cabs *)self)->beam);
}

const Solver cabs_solver = {sizeof(Cabs), start, step, finish, release};
