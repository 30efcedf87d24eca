libsolvers_a_SOURCES += \
	solvers/routing/model/flows.c solvers/routing/model/flows.h \
	solvers/routing/model/gateway_paths.c solvers/routing/model/gateway_paths.h \
	solvers/routing/model/link_graph.c solvers/routing/model/link_graph.h \
	solvers/routing/model/links.c \
	solvers/routing/model/next_hops.c \
	solvers/routing/model/routes.h \
	solvers/routing/model/settings.h \
	solvers/routing/model/traffic.c solvers/routing/model/traffic.h
