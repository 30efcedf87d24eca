libsolvers_a_SOURCES += solvers/cluster/baselines/random.c
