libemulator_a_SOURCES += emulator/backends/sim/sim.c
