libsolvers_a_SOURCES += solvers/routing/baselines/shortest_path.c
