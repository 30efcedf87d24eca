libsolvers_a_SOURCES += \
	solvers/relay_sites/baselines/heuristic.c \
	solvers/relay_sites/baselines/milp.c solvers/relay_sites/baselines/milp.h
