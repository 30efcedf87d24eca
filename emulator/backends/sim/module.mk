libemulator_a_SOURCES += \
	emulator/backends/sim/delays.c emulator/backends/sim/delays.h \
	emulator/backends/sim/sim.c
