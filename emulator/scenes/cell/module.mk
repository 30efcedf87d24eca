libemulator_a_SOURCES += \
	emulator/scenes/cell/json.c emulator/scenes/cell/json.h \
	emulator/scenes/cell/links.c emulator/scenes/cell/links.h
