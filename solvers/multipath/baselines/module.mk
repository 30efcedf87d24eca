libsolvers_a_SOURCES += solvers/multipath/baselines/metrics.c
