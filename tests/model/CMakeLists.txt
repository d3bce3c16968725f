bellman_test(support)
