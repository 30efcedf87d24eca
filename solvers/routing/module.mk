libsolvers_a_SOURCES += \
	solvers/routing/algorithms.h \
	solvers/routing/congestion.c solvers/routing/congestion.h \
	solvers/routing/contention.c solvers/routing/contention.h \
	solvers/routing/graph.c solvers/routing/graph.h \
	solvers/routing/interference.c \
	solvers/routing/least_cost.c \
	solvers/routing/paths.c \
	solvers/routing/routing.c solvers/routing/routing.h \
	solvers/routing/slots.h
