libsolvers_a_SOURCES += \
	solvers/cluster/auction.c \
	solvers/cluster/branch.c \
	solvers/cluster/dual.c solvers/cluster/dual.h \
	solvers/cluster/exact.c \
	solvers/cluster/kkt.c \
	solvers/cluster/power.c \
	solvers/cluster/radio.c solvers/cluster/radio.h \
	solvers/cluster/repair.c \
	solvers/cluster/resources.c solvers/cluster/resources.h \
	solvers/cluster/schedule.c solvers/cluster/schedule.h \
	solvers/cluster/search.c \
	solvers/cluster/steps.h \
	solvers/cluster/turns.c \
	solvers/cluster/water_filling.c solvers/cluster/water_filling.h

include solvers/cluster/baselines/module.mk
