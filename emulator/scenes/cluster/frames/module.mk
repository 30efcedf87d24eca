libemulator_a_SOURCES += \
	emulator/scenes/cluster/frames/channel.c emulator/scenes/cluster/frames/channel.h \
	emulator/scenes/cluster/frames/experiment.c emulator/scenes/cluster/frames/experiment.h \
	emulator/scenes/cluster/frames/frames.c emulator/scenes/cluster/frames/frames.h \
	emulator/scenes/cluster/frames/json.c emulator/scenes/cluster/frames/json.h \
	emulator/scenes/cluster/frames/player.h \
	emulator/scenes/cluster/frames/queue.c emulator/scenes/cluster/frames/queue.h \
	emulator/scenes/cluster/frames/reception.c \
	emulator/scenes/cluster/frames/settings.c emulator/scenes/cluster/frames/settings.h
