libsolvers_a_SOURCES += \
	solvers/relay_sites/exact.c \
	solvers/relay_sites/median.c solvers/relay_sites/median.h \
	solvers/relay_sites/median_dual.c solvers/relay_sites/median_dual.h \
	solvers/relay_sites/median_swap.c \
	solvers/relay_sites/placement.c solvers/relay_sites/placement.h

include solvers/relay_sites/baselines/module.mk
