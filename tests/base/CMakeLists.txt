bellman_test(containers)
bellman_test(files)
bellman_test(wording)
