/* Config and solution files, as Lua trees that know their places. */
#include "bellman/internal/document.h"

#include "lua/binding.h"

#define DOCUMENT_CLASS "bellman.document"

static int free_document(lua_State *L) {
  bm_document **document = lua_touserdata(L, 1);
  if (*document) bm_document_free(*document);
  *document = NULL;
  return 0;
}

/* The stack of read_document. Aliases share a node, and `SEEN` makes them share a table. */
enum { PATH = 1, OWNER, SEEN };

/* Pushes { kind, place, text, value, [1], [2], ... }, and for a map keys = { ... } as well. */
static void push_tree(lua_State *L, const bm_document *document, const bm_node *node) {
  static const char *const kinds[] = {"null", "bool", "integer", "real", "string", "list", "map"};
  luaL_checkstack(L, 8, NULL);
  if (lua_rawgetp(L, SEEN, node) != LUA_TNIL) return;
  lua_pop(L, 1);
  bm_node_kind kind = bm_node_kind_of(node);
  bm_place place = bm_document_place(document, node);
  lua_newtable(L);
  lua_pushvalue(L, -1);
  lua_rawsetp(L, SEEN, node);
  set_text(L, "kind", kinds[kind]);
  set_text(L, "text", bm_node_text(node));
  lua_pushfstring(L, place.line ? "%s:%d:%d" : "%s", lua_tostring(L, PATH), place.line,
                  place.column);
  lua_setfield(L, -2, "place");
  if (kind == BM_NODE_BOOL || kind == BM_NODE_INTEGER || kind == BM_NODE_REAL) {
    push_value(L, bm_node_value(node));
    lua_setfield(L, -2, "value");
  }
  for (size_t i = 0; i < bm_node_count(node); i++) {
    push_tree(L, document, bm_node_item(node, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  if (kind != BM_NODE_MAP) return;
  lua_newtable(L);
  for (size_t i = 0; i < bm_node_count(node); i++) {
    push_tree(L, document, bm_node_key(node, i));
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "keys");
}

/* core.read_document(path) -> the root, or nil and a message */
static int read_document(lua_State *L) {
  const char *path = luaL_checkstring(L, PATH);
  lua_settop(L, PATH);
  bm_document **document = push_scratch(L, 1, sizeof *document);
  luaL_setmetatable(L, DOCUMENT_CLASS);
  lua_newtable(L);
  bm_error error;
  *document = bm_document_load(path, &error);
  if (!*document) return push_failure(L, &error);
  push_tree(L, *document, bm_document_root(*document));
  return 1;
}

void open_document(lua_State *L) {
  static const luaL_Reg metamethods[] = {{"__gc", free_document}, {0}};
  define_class(L, DOCUMENT_CLASS, metamethods, NULL);
  lua_pushcfunction(L, read_document);
  lua_setfield(L, -2, "read_document");
}
