include emulator/scenes/cell/module.mk
include emulator/scenes/cluster/module.mk
include emulator/scenes/cover/module.mk
include emulator/scenes/relay/module.mk
