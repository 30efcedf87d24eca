libsolvers_a_SOURCES += \
	solvers/routing/baselines/shortest_path.c solvers/routing/baselines/shortest_path.h
