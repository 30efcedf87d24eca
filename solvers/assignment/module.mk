libsolvers_a_SOURCES += \
	solvers/assignment/assignment.c solvers/assignment/assignment.h \
	solvers/assignment/exact.c \
	solvers/assignment/paths.h \
	solvers/assignment/rounded.c \
	solvers/assignment/wide.c solvers/assignment/wide.h

EXTRA_PROGRAMS += tests/benchmarks/assignment
tests_benchmarks_assignment_LDADD = libsolvers.a libcommon.a
EXTRA_DIST += tests/benchmarks/assignment.py

check_PROGRAMS += tests/solvers/assignment/test_assignment
