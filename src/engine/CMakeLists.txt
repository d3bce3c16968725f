target_sources(bellman_core PRIVATE
  emit_c.c expander.c host.c kernel_cache.c native.c node_buffer.c plain.c portable.c
  shortcut_knapsack.c shortcut_tree.c shortcuts.c space.c toolchain.c)

# Every kernel's source begins with these headers, so the library carries their text.
set(preamble "")
foreach(header ../compile/protocol.h runtime.h)
  file(READ ${header} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  string(APPEND preamble "${bytes}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/engine/preamble.h
     CONTENT "static const unsigned char PREAMBLE[] = {${preamble}0};\n")
target_include_directories(bellman_core SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
