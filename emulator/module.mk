libemulator_a_SOURCES += \
	emulator/json.c emulator/json.h \
	emulator/solve/problem.h
