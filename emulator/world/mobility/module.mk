libemulator_a_SOURCES += \
	emulator/world/mobility/commute.c \
	emulator/world/mobility/movers.c emulator/world/mobility/movers.h \
	emulator/world/mobility/responders.c emulator/world/mobility/responders.h \
	emulator/world/mobility/wanderer.c emulator/world/mobility/wanderer.h \
	emulator/world/mobility/waypoint.c
