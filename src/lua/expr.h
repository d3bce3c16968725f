/* Expressions in Lua. The user's expression is a table (lua/bellman/model/expression.lua) that
 * keeps its model alive. The binding itself deals in nodes, which are light userdata, and knows the
 * other parts of a model by name. */
#ifndef LUA_EXPR_H
#define LUA_EXPR_H

#include "lua/binding.h"

/* The expression at `index`, or NULL if the value is none. Raises if it is of another model. */
const bm_expr *test_expr(lua_State *L, int index, const ModelHandle *handle);

/* Indexed by bm_type, and ended by NULL. */
extern const char *const type_names[];

bm_type check_type(lua_State *L, int index);
bm_op check_op(lua_State *L, int index);
const bm_expr *check_node(lua_State *L, int index);

/* Reads a list of nodes into an array that is pushed. */
const bm_expr **check_nodes(lua_State *L, int index, size_t *count);

/* Pushes a node, or raises the error if there is none. Returns 1. */
int push_node(lua_State *L, const bm_expr *node, const bm_error *error);

/* As to_value, but raises. */
bm_value check_value(lua_State *L, int index, bm_type type, size_t capacity);

/* Each takes the name at `index`. An object may be nil, giving NULL. */
const bm_object *optional_object(lua_State *L, int index, const bm_model *model);
const bm_variable *check_variable(lua_State *L, int index, const bm_model *model);
const bm_table *check_table(lua_State *L, int index, const bm_model *model);

/* Reads a list { parameter, domain, parameter, domain, ... } of nodes. Pushes what it needs. */
bm_bindings check_bindings(lua_State *L, int index);

/* Each sets a field of the table on top of the stack. NULL gives nil. */
void set_size_field(lua_State *L, const char *key, size_t size);
void set_flag_field(lua_State *L, const char *key, bool flag);
void set_node_field(lua_State *L, const char *key, const bm_expr *node);
void set_object_field(lua_State *L, const bm_object *object);

#endif
