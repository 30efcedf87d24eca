libemulator_a_SOURCES += \
	emulator/scenes/cluster/clashes.c emulator/scenes/cluster/clashes.h \
	emulator/scenes/cluster/failovers.c emulator/scenes/cluster/failovers.h \
	emulator/scenes/cluster/membership.c emulator/scenes/cluster/membership.h \
	emulator/scenes/cluster/printout.c \
	emulator/scenes/cluster/radios.c emulator/scenes/cluster/radios.h \
	emulator/scenes/cluster/scenario.c \
	emulator/scenes/cluster/scene.c \
	emulator/scenes/cluster/summary.c emulator/scenes/cluster/summary.h \
	emulator/scenes/cluster/traffic.c emulator/scenes/cluster/traffic.h

scene_views += \
	emulator/scenes/cluster/view.js \
	emulator/scenes/cluster/view_frame.js \
	emulator/scenes/cluster/view.css

include emulator/scenes/cluster/frames/module.mk
