libsolvers_a_SOURCES += solvers/multipath/baselines/metrics.c solvers/multipath/baselines/metrics.h
