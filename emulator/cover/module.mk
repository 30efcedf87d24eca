libemulator_a_SOURCES += \
	emulator/cover/audit.c emulator/cover/audit.h \
	emulator/cover/casting.c \
	emulator/cover/ground.c emulator/cover/ground.h \
	emulator/cover/replay.c emulator/cover/replay.h \
	emulator/cover/scene.c \
	emulator/cover/score.c emulator/cover/score.h
