libemulator_a_SOURCES += \
	emulator/cells_json.c emulator/cells_json.h \
	emulator/json.c emulator/json.h \
	emulator/solve/problem.h
