libemulator_a_SOURCES += \
	emulator/scenes/cover/audit.c emulator/scenes/cover/audit.h \
	emulator/scenes/cover/disaster.c emulator/scenes/cover/disaster.h \
	emulator/scenes/cover/ground.c emulator/scenes/cover/ground.h \
	emulator/scenes/cover/replay.c emulator/scenes/cover/replay.h \
	emulator/scenes/cover/responders.c emulator/scenes/cover/responders.h \
	emulator/scenes/cover/scenario.c \
	emulator/scenes/cover/scene.c \
	emulator/scenes/cover/score.c emulator/scenes/cover/score.h

scene_views += \
	emulator/scenes/cover/view.js \
	emulator/scenes/cover/view_area.js \
	emulator/scenes/cover/view.css
