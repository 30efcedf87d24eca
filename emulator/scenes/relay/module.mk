libemulator_a_SOURCES += \
	emulator/scenes/relay/attachment.c emulator/scenes/relay/attachment.h \
	emulator/scenes/relay/audit.c emulator/scenes/relay/audit.h \
	emulator/scenes/relay/forwarding.c emulator/scenes/relay/forwarding.h \
	emulator/scenes/relay/scenario.c emulator/scenes/relay/scenario.h \
	emulator/scenes/relay/scene.c \
	emulator/scenes/relay/summary.c emulator/scenes/relay/summary.h

scene_views += \
	emulator/scenes/relay/view.js

include emulator/scenes/relay/packets/module.mk
