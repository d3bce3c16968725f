add_compile_definitions(CASES="${PROJECT_SOURCE_DIR}/spec/cases/")

bellman_test(document loading.c)
bellman_test(prefix loading.c)
bellman_test(load loading.c)
bellman_test(dump loading.c)
bellman_test(yaml_allocation loading.c)
target_link_options(yaml_allocation_test PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
