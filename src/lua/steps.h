/* Moves as Lua tables: a step is { name = ..., args = { ... }, state = ... }. */
#ifndef LUA_STEPS_H
#define LUA_STEPS_H

#include "lua/binding.h"

/* Replaces the state on top of the stack, which `move` leads to, with the step that holds it. */
void wrap_in_step(lua_State *L, int model_index, bm_move move);

/* Pushes the steps of a path from the target. */
void push_steps(lua_State *L, int model_index, const bm_move *moves, size_t count);

/* Reads a result or a list of steps, and pushes the array that it returns. NULL, with the error, if
 * a step fits no transition; raises if the value has another shape. Does not test the path. */
const bm_move *to_moves(lua_State *L, int model_index, int index, size_t *count, bm_error *error);

#endif
