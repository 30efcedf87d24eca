libemulator_a_SOURCES += emulator/scenes/table.c emulator/scenes/table.h

include emulator/scenes/cell/module.mk
include emulator/scenes/cluster/module.mk
include emulator/scenes/cover/module.mk
include emulator/scenes/relay/module.mk
