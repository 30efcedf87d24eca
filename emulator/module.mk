include emulator/backends/module.mk
include emulator/run/module.mk
include emulator/scenario/module.mk
include emulator/scenes/module.mk
include emulator/world/module.mk
