libsolvers_a_SOURCES += solvers/sensors/baselines/wcbip.c
