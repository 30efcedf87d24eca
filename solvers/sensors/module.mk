problems += sensors
sections += sensors

libsolvers_a_SOURCES += \
	solvers/sensors/assign.c \
	solvers/sensors/bound.c \
	solvers/sensors/link.c \
	solvers/sensors/place.c solvers/sensors/place.h \
	solvers/sensors/plan.c \
	solvers/sensors/search.c \
	solvers/sensors/sensors.h \
	solvers/sensors/wcbip.c

libemulator_a_SOURCES += \
	emulator/scenario/sensors.c \
	emulator/solve/sensors.c \
	emulator/solve/sensors_output.c emulator/solve/sensors_output.h

check_PROGRAMS += tests/solvers/sensors/test_sensors
script_tests += tests/emulator/solve/test_sensors.py
