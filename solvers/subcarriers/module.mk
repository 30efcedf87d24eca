problems += subcarriers
sections += subcarriers

libsolvers_a_SOURCES += \
	solvers/subcarriers/air.c solvers/subcarriers/air.h \
	solvers/subcarriers/allocate.c \
	solvers/subcarriers/neighbours.c \
	solvers/subcarriers/proportion.c \
	solvers/subcarriers/subcarriers.c solvers/subcarriers/subcarriers.h

libemulator_a_SOURCES += \
	emulator/scenario/subcarriers.c emulator/scenario/subcarriers.h \
	emulator/solve/subcarriers.c \
	emulator/solve/subcarriers_world.c emulator/solve/subcarriers_world.h

script_tests += tests/emulator/solve/test_subcarriers.py
