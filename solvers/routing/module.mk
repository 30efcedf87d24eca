libsolvers_a_SOURCES += \
	solvers/routing/slots.h \
	solvers/routing/algorithms.h \
	solvers/routing/backhaul.c solvers/routing/backhaul.h \
	solvers/routing/congestion.c solvers/routing/congestion.h \
	solvers/routing/contention.c solvers/routing/contention.h \
	solvers/routing/interference.c \
	solvers/routing/least_cost.c \
	solvers/routing/graph.c solvers/routing/graph.h \
	solvers/routing/paths.c \
	solvers/routing/routing.c solvers/routing/routing.h

relay_layout_sources = tests/solvers/routing/layout.c tests/solvers/routing/layout.h

check_PROGRAMS += tests/solvers/routing/test_routing
tests_solvers_routing_test_routing_SOURCES = tests/solvers/routing/test_routing.c \
	$(relay_layout_sources)
