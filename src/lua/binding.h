/* What the parts of bellman.core share.
 *
 * Any Lua call that allocates can jump past C clean-up. So a userdata owns each resource and is
 * made before it, temporary arrays come from push_scratch, and the core calls Lua only through
 * call_protected. */
#ifndef LUA_BINDING_H
#define LUA_BINDING_H

#include <lauxlib.h>
#include <lua.h>

#include "bellman/internal/editing.h"
#include "bellman/state.h"

/* The parts, as listed in core.c. */
void open_binding(lua_State *L);
void open_check(lua_State *L);
void open_cluster(lua_State *L);
void open_clauses(lua_State *L);
void open_declare(lua_State *L);
void open_document(lua_State *L);
void open_dypdl(lua_State *L);
void open_expr(lua_State *L);
void open_handle(lua_State *L);
void open_inspect(lua_State *L);
void open_interrupt(lua_State *L);
void open_names(lua_State *L);
void open_options(lua_State *L);
void open_recurrence(lua_State *L);
void open_registry(lua_State *L);
void open_search(lua_State *L);
void open_space(lua_State *L);
void open_state(lua_State *L);
void open_system(lua_State *L);
void open_temporal(lua_State *L);
void open_value(lua_State *L);

/* Errors and callbacks: binding.c */

/* The innermost Lua line outside this library. The file's name lives until this C call returns:
 * it is pushed. */
bm_place push_caller_place(lua_State *L);

/* Raises at the caller's place. The format is that of lua_pushfstring. */
_Noreturn void raise_message(lua_State *L, const char *format, ...);

/* Raises a failure of the core at the caller's place; for BM_ERROR_CALLBACK, raises again the very
 * value that call_protected caught. */
_Noreturn void raise_error(lua_State *L, const bm_error *error);

/* Pushes the text that `slot` (from push_heap_slot) has just been given, or raises if it is NULL.
 */
void push_text(lua_State *L, void **slot, const bm_error *error);

/* Pushes nil and the message, and returns 2. */
int push_failure(lua_State *L, const bm_error *error);

/* Runs `body`, whose one argument is `data` as a light userdata. Never jumps: if the body raises,
 * the value is kept for raise_error and the error becomes BM_ERROR_CALLBACK. */
bool call_protected(lua_State *L, lua_CFunction body, void *data, bm_error *error);

/* Pushes a zeroed array that the collector frees. */
void *push_scratch(lua_State *L, size_t count, size_t item_size);

/* Pushes a slot whose content the collector passes to free(). */
void **push_heap_slot(lua_State *L);

/* Tells the collector of memory that a userdata holds outside Lua's heap. */
void report_allocation(lua_State *L, size_t bytes);

/* Sets a field of the table on top of the stack; NULL leaves it nil. */
void set_text(lua_State *L, const char *key, const char *text);

/* Makes the metatable `name`. Either list may be NULL. `methods` becomes its __index, or the
 * upvalue of its metamethods if they have an __index of their own. */
void define_class(lua_State *L, const char *name, const luaL_Reg *metamethods,
                  const luaL_Reg *methods);

/* The userdata of class `name` at `index`; anything else raises, saying that `what` was due. */
void *check_class(lua_State *L, int index, const char *name, const char *what);
_Noreturn void raise_wrong_class(lua_State *L, int index, const char *what);

/* The model userdata: handle.c */

#define MODEL_CLASS "bellman.model"

typedef struct ModelHandle {
  bm_model *model;
  lua_State *main_thread; /* where externs run: unlike a coroutine, it is always able to */
} ModelHandle;

/* Pushes a handle with no model yet. It owns whatever is then stored in `model`. */
ModelHandle *push_new_handle(lua_State *L);

ModelHandle *check_model(lua_State *L, int index);

/* Pushes the userdata of a handle, for code that the core calls back. */
void push_handle(lua_State *L, const ModelHandle *handle);

/* Pushes the table of the model at `index` in which the library keeps Lua values. In Lua it is
 * core.fields(model). */
void push_model_fields(lua_State *L, int index);

/* States: state.c */

/* Pushes a state of the model at `model_index`, to fill in. It owns its words and keeps the model
 * alive. `words` is copied unless it is NULL. */
uint64_t *push_state(lua_State *L, int model_index, const uint64_t *words);

/* The words of the state at `index`. Raises unless it is a state that fits this model. */
const uint64_t *check_state(lua_State *L, int index, const ModelHandle *handle);

/* Values: value.c */

/* A set is copied into a set value, which has #, ==, :contains and :members. */
void push_value(lua_State *L, bm_value value);

/* Reads a value of `type`, or returns false. A whole float does as an integer. A set is a set value
 * or a list of members below `capacity`; its words are pushed, on success only. */
bool to_value(lua_State *L, int index, bm_type type, size_t capacity, bm_value *value);

/* An integer or a real, as it is in Lua. False for anything else, and for NaN. */
bool to_number(lua_State *L, int index, bm_value *value);

/* The set value at `index`, or NULL. */
const bm_set *test_set(lua_State *L, int index);

#endif
