bellman_test(check)
target_link_options(check_test PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
