libsolvers_a_SOURCES += \
	solvers/routing/routing.c solvers/routing/routing.h \
	solvers/routing/slots.h

include solvers/routing/baselines/module.mk
include solvers/routing/max_flow/module.mk
include solvers/routing/min_cost/module.mk
include solvers/routing/model/module.mk
