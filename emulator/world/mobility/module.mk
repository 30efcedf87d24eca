libemulator_a_SOURCES += \
	emulator/world/mobility/commute.c \
	emulator/world/mobility/movers.c emulator/world/mobility/movers.h \
	emulator/world/mobility/walker.c emulator/world/mobility/walker.h \
	emulator/world/mobility/waypoint.c
