bellman_test(agreement compare.c print_model.c walk.c)
bellman_test(kernels)
bellman_test(passes walk.c)
