bellman_test(agreement compare.c print_model.c walk.c)
