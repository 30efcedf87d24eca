libsolvers_a_SOURCES += \
	solvers/cells/cell.c solvers/cells/cell.h \
	solvers/cells/central.c solvers/cells/central.h \
	solvers/cells/cooperative.c solvers/cells/cooperative.h \
	solvers/cells/exact.c solvers/cells/exact.h \
	solvers/cells/greedy.c \
	solvers/cells/groups.c solvers/cells/groups.h \
	solvers/cells/joint.c solvers/cells/joint.h \
	solvers/cells/joint_model.c solvers/cells/joint_model.h \
	solvers/cells/joint_search.c \
	solvers/cells/joint_trim.c \
	solvers/cells/move.c solvers/cells/move.h \
	solvers/cells/packing.c solvers/cells/packing.h \
	solvers/cells/packing_bound.c \
	solvers/cells/packing_cliques.c \
	solvers/cells/packing_model.c \
	solvers/cells/plan.c solvers/cells/plan.h \
	solvers/cells/priced.c \
	solvers/cells/priced_shortlist.c solvers/cells/priced_shortlist.h \
	solvers/cells/rounds.c solvers/cells/rounds.h \
	solvers/cells/service.c solvers/cells/service.h \
	solvers/cells/sinr.c solvers/cells/sinr.h

include solvers/cells/baselines/module.mk
