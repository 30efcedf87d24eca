libemulator_a_SOURCES += \
	emulator/scenes/relay/packets/channel.c emulator/scenes/relay/packets/channel.h \
	emulator/scenes/relay/packets/packets.c emulator/scenes/relay/packets/packets.h \
	emulator/scenes/relay/packets/tally.c emulator/scenes/relay/packets/tally.h
