libemulator_a_SOURCES += \
	emulator/relay/attachment.c emulator/relay/attachment.h \
	emulator/relay/audit.c emulator/relay/audit.h \
	emulator/relay/casting.c \
	emulator/relay/forwarding.c emulator/relay/forwarding.h \
	emulator/relay/scene.c \
	emulator/relay/summary.c emulator/relay/summary.h
