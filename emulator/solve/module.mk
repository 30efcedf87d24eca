libemulator_a_SOURCES += \
	emulator/solve/assignment.c
