libemulator_a_SOURCES += \
	emulator/cells_json.c emulator/cells_json.h \
	emulator/json.c emulator/json.h

include emulator/cluster/module.mk
include emulator/container/module.mk
include emulator/cover/module.mk
include emulator/disaster/module.mk
include emulator/frames/module.mk
include emulator/mobility/module.mk
include emulator/packets/module.mk
include emulator/relay/module.mk
include emulator/run/module.mk
include emulator/scenario/module.mk
include emulator/trace/module.mk
