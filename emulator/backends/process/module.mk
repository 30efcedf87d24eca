libemulator_a_SOURCES += \
	emulator/backends/process/daemons.c emulator/backends/process/daemons.h \
	emulator/backends/process/launch.c emulator/backends/process/launch.h \
	emulator/backends/process/process.c
