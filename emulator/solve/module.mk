libemulator_a_SOURCES += \
	emulator/solve/assignment.c \
	emulator/solve/watchdog.c emulator/solve/watchdog.h \
	emulator/solve/cells.c emulator/solve/cells_picture.c emulator/solve/cells_picture.h \
	emulator/solve/fairness.c emulator/solve/fairness_json.c emulator/solve/fairness_json.h \
	emulator/solve/assignment_matrix.c emulator/solve/assignment_matrix.h

check_PROGRAMS += tests/emulator/solve/test_watchdog
script_tests += tests/emulator/solve/test_assignment.py
script_tests += tests/emulator/solve/test_bounds.py
script_tests += tests/emulator/solve/test_time_limit.py
script_tests += tests/emulator/solve/test_fairness.py
script_tests += tests/emulator/solve/test_cells.py
script_tests += tests/emulator/solve/test_pictures.py
