libemulator_a_SOURCES += \
	emulator/mobility/box.h \
	emulator/mobility/commute.c \
	emulator/mobility/mobility.c emulator/mobility/mobility.h \
	emulator/mobility/movers.c emulator/mobility/movers.h \
	emulator/mobility/wanderer.c emulator/mobility/wanderer.h \
	emulator/mobility/waypoint.c
