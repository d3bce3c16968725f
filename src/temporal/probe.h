/* A probe reads a formula's value at instants that never go back. Pointwise functions read their
 * operands' probes directly; a temporal operator reads tracks recorded beforehand. */
#ifndef TEMPORAL_PROBE_H
#define TEMPORAL_PROBE_H

#include "temporal/slider.h"

/* A track, with the positions and the slider of its reader. */
typedef struct Input {
  Track track;
  Recording recording; /* empty if the track is a column's */
  size_t passed_low, passed_high, passed_now;
  Slider slider;
} Input;

typedef struct Probe {
  Form form;
  bool temporal;
  bm_semantics semantics;
  double number, from, to; /* as in the node, but times are in ticks */
  double scale;            /* ticks per unit of time */
  struct Probe *operands;  /* a pointwise function's, or the aggregate of On and Until */
  double *arguments;       /* room for their values */
  size_t count;
  Input input; /* the formula that it is fed */
  Input goal;  /* the last operand of both untils */
  Cell found;  /* how far Until has searched its goal */
  Cell latest; /* the last cell before that where the goal holds, or -1 */
} Probe;

/* With side 1, just after the time; that must follow a reading at the time itself. */
double probe_value(Probe *probe, double time, int side);

/* Adds the breakpoints at which the probe's value may change. */
bool probe_breakpoints(const Probe *probe, Sweep *sweep);

#endif
