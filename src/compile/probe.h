#ifndef COMPILE_PROBE_H
#define COMPILE_PROBE_H

#include "model/model.h"

/* A further scalar expression to compile, such as a guide. */
typedef struct Probe {
  Clause clause;
  const Transition *transition; /* whose parameters it may use, or NULL */
} Probe;

#endif
