problems += relays
sections += placement

libsolvers_a_SOURCES += \
	solvers/relays/exact.c \
	solvers/relays/heuristic.c \
	solvers/relays/median.c solvers/relays/median.h \
	solvers/relays/median_dual.c solvers/relays/median_dual.h \
	solvers/relays/median_swap.c \
	solvers/relays/milp.c solvers/relays/milp.h \
	solvers/relays/placement.c solvers/relays/placement.h \
	solvers/relays/rate.c solvers/relays/rate.h

libemulator_a_SOURCES += \
	emulator/scenario/placement.c \
	emulator/solve/relays.c \
	emulator/solve/relays_output.c emulator/solve/relays_output.h

check_PROGRAMS += tests/solvers/relays/test_relays
script_tests += tests/emulator/solve/test_relays.py

EXTRA_PROGRAMS += tests/benchmarks/pmedian
tests_benchmarks_pmedian_LDADD = libsolvers.a libcommon.a
EXTRA_DIST += tests/benchmarks/relay_sites.py
