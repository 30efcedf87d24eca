libemulator_a_SOURCES += \
	emulator/world/measurement.c emulator/world/measurement.h \
	emulator/world/reach.c emulator/world/reach.h \
	emulator/world/world.c emulator/world/world.h

include emulator/world/mobility/module.mk
