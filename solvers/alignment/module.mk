problems += alignment
sections += alignment

libsolvers_a_SOURCES += \
	solvers/alignment/alignment.h \
	solvers/alignment/alternate.c \
	solvers/alignment/branch.c \
	solvers/alignment/cliques.c solvers/alignment/cliques.h \
	solvers/alignment/exact.c \
	solvers/alignment/model.c solvers/alignment/model.h \
	solvers/alignment/plan.c \
	solvers/alignment/pricing.c solvers/alignment/pricing.h \
	solvers/alignment/sets.c solvers/alignment/sets.h

libemulator_a_SOURCES += \
	emulator/scenario/alignment.c emulator/scenario/alignment.h \
	emulator/solve/alignment.c \
	emulator/solve/alignment_output.c emulator/solve/alignment_output.h

check_PROGRAMS += tests/solvers/alignment/test_alignment
script_tests += tests/emulator/solve/test_alignment.py
