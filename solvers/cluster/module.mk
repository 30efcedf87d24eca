problems += cluster
sections += cluster

libsolvers_a_SOURCES += \
	solvers/cluster/sheet.c solvers/cluster/sheet.h \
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
	solvers/cluster/steps.h \
	solvers/cluster/turns.c \
	solvers/cluster/water.c solvers/cluster/water.h

libemulator_a_SOURCES += \
	emulator/scenario/cluster.c emulator/scenario/cluster.h \
	emulator/solve/cluster.c

check_PROGRAMS += tests/solvers/cluster/test_schedule
script_tests += tests/emulator/solve/test_cluster.py

# Without lp_solve, as in an agent.
EXTRA_PROGRAMS += tests/benchmarks/cluster
tests_benchmarks_cluster_LDADD = libsolvers.a libcommon.a

include emulator/frames/module.mk
