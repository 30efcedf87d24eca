libsolvers_a_SOURCES += \
	solvers/cluster/branch.c \
	solvers/cluster/draft.c \
	solvers/cluster/dual.c solvers/cluster/dual.h \
	solvers/cluster/exact.c \
	solvers/cluster/kkt.c \
	solvers/cluster/power.c \
	solvers/cluster/radio.c solvers/cluster/radio.h \
	solvers/cluster/random.c \
	solvers/cluster/repair.c \
	solvers/cluster/schedule.c solvers/cluster/schedule.h \
	solvers/cluster/search.c \
	solvers/cluster/sheet.c solvers/cluster/sheet.h \
	solvers/cluster/steps.h \
	solvers/cluster/turns.c \
	solvers/cluster/water.c solvers/cluster/water.h
