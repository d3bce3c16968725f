add_compile_definitions(CASES="${PROJECT_SOURCE_DIR}/spec/cases/")

bellman_test(document loading.c)
bellman_test(prefix loading.c)
bellman_test(load loading.c)
bellman_test(dump loading.c)
