libemulator_a_SOURCES += \
	emulator/frames/air.c \
	emulator/frames/channel.c emulator/frames/channel.h \
	emulator/frames/experiment.c emulator/frames/experiment.h \
	emulator/frames/frames.c emulator/frames/frames.h \
	emulator/frames/json.c emulator/frames/json.h \
	emulator/frames/player.h \
	emulator/frames/queue.c emulator/frames/queue.h \
	emulator/frames/settings.c emulator/frames/settings.h
