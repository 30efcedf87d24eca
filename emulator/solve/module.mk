libemulator_a_SOURCES += \
	emulator/solve/assignment.c \
	emulator/solve/cells.c \
	emulator/solve/fairness.c emulator/solve/fairness_json.c emulator/solve/fairness_json.h \
	emulator/solve/assignment_matrix.c emulator/solve/assignment_matrix.h

script_tests += tests/emulator/solve/test_assignment.py
EXTRA_DIST += examples/assignment.csv

script_tests += tests/emulator/solve/test_fairness.py
EXTRA_DIST += docs/fairness.md examples/fairness.yaml examples/experiments/fairness.py \
	examples/experiments/experiment.py

script_tests += tests/emulator/solve/test_cells.py
EXTRA_DIST += docs/cells-baselines.md examples/experiments/cells.py
