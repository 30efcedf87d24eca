libsolvers_a_SOURCES += \
	solvers/flow/basis.c solvers/flow/basis.h \
	solvers/flow/flow.c solvers/flow/flow.h \
	solvers/flow/simplex.c \
	solvers/flow/start.c \
	solvers/flow/tree.c solvers/flow/tree.h

problems += flow
libemulator_a_SOURCES += \
	emulator/solve/flow.c \
	emulator/solve/flow_decimal.c emulator/solve/flow_decimal.h \
	emulator/solve/flow_dimacs.c emulator/solve/flow_dimacs.h \
	emulator/solve/flow_lines.c emulator/solve/flow_lines.h \
	emulator/solve/flow_picture.c emulator/solve/flow_picture.h

check_PROGRAMS += tests/solvers/flow/test_flow
script_tests += tests/emulator/solve/test_flow.py
EXTRA_DIST += tests/benchmarks/flow.py

include solvers/routing/module.mk
include emulator/packets/module.mk
