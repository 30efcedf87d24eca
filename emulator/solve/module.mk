libemulator_a_SOURCES += \
	emulator/solve/assignment.c \
	emulator/solve/cells.c emulator/solve/cells_picture.c emulator/solve/cells_picture.h \
	emulator/solve/fairness.c emulator/solve/fairness_json.c emulator/solve/fairness_json.h \
	emulator/solve/assignment_matrix.c emulator/solve/assignment_matrix.h

script_tests += tests/emulator/solve/test_assignment.py
script_tests += tests/emulator/solve/test_fairness.py
script_tests += tests/emulator/solve/test_cells.py
script_tests += tests/emulator/solve/test_pictures.py
