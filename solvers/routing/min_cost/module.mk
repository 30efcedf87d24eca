libsolvers_a_SOURCES += \
	solvers/routing/min_cost/congestion.c solvers/routing/min_cost/congestion.h \
	solvers/routing/min_cost/contention.c solvers/routing/min_cost/contention.h \
	solvers/routing/min_cost/min_cost.c solvers/routing/min_cost/min_cost.h
