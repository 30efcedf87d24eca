libemulator_a_SOURCES += \
	emulator/solve/assignment.c \
	emulator/solve/cells.c \
	emulator/solve/assignment_matrix.c emulator/solve/assignment_matrix.h

script_tests += tests/emulator/solve/test_assignment.py
EXTRA_DIST += examples/assignment.csv
