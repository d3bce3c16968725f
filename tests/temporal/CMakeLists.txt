bellman_test(monitor oracle.c)
bellman_test(csv)
