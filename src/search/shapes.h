/* Inner loops run twice as fast when the compiler knows the size of a state. */
#ifndef SEARCH_SHAPES_H
#define SEARCH_SHAPES_H

#include "search/node.h"

/* Runs CALL(shape) with the shape as a constant if it is one of the usual ones. */
#define SHAPE_CASE(CALL, keys, numbers)                                                            \
  case (keys)*4 + (numbers):                                                                       \
    CALL(((StateShape){(keys) + (numbers), keys, numbers, 0}));                                    \
    break
#define SHAPE_CASES(CALL, keys)                                                                    \
  SHAPE_CASE(CALL, keys, 0);                                                                       \
  SHAPE_CASE(CALL, keys, 1);                                                                       \
  SHAPE_CASE(CALL, keys, 2)
#define BY_SHAPE(CALL, shape)                                                                      \
  switch ((shape).set_resource_words || (shape).number_resources > 2                               \
              ? 0                                                                                  \
              : (shape).key_words * 4 + (shape).number_resources) {                                \
    SHAPE_CASES(CALL, 1);                                                                          \
    SHAPE_CASES(CALL, 2);                                                                          \
    SHAPE_CASES(CALL, 3);                                                                          \
  default: CALL(shape);                                                                            \
  }

#endif
