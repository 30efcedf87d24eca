libemulator_a_SOURCES += \
	emulator/cluster/casting.c \
	emulator/cluster/clashes.c emulator/cluster/clashes.h \
	emulator/cluster/failovers.c emulator/cluster/failovers.h \
	emulator/cluster/printout.c \
	emulator/cluster/radios.c emulator/cluster/radios.h \
	emulator/cluster/roster.c emulator/cluster/roster.h \
	emulator/cluster/scene.c \
	emulator/cluster/summary.c emulator/cluster/summary.h \
	emulator/cluster/traffic.c emulator/cluster/traffic.h
