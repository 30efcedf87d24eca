libsolvers_a_SOURCES += \
	solvers/cover/candidates.c solvers/cover/candidates.h \
	solvers/cover/cover.c solvers/cover/cover.h \
	solvers/cover/draft.h \
	solvers/cover/exact.c solvers/cover/exact.h \
	solvers/cover/follow.c \
	solvers/cover/relax.c \
	solvers/cover/search.c \
	solvers/cover/sets.c solvers/cover/sets.h \
	solvers/cover/terrain.c solvers/cover/terrain.h \
	solvers/cover/tiling.c

include emulator/disaster/module.mk

problems += cover
libemulator_a_SOURCES += emulator/solve/cover.c

EXTRA_PROGRAMS += tests/benchmarks/cover
tests_benchmarks_cover_LDADD = libsolvers.a libcommon.a $(PRODUCT_LIBS)

check_PROGRAMS += tests/solvers/cover/test_cover tests/solvers/cover/test_sets
script_tests += tests/emulator/solve/test_cover.py
