libsolvers_a_SOURCES += solvers/fairness/baselines/bipa.c
