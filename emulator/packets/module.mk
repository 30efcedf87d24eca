libemulator_a_SOURCES += \
	emulator/packets/channel.c emulator/packets/channel.h \
	emulator/packets/packets.c emulator/packets/packets.h \
	emulator/packets/tally.c emulator/packets/tally.h
