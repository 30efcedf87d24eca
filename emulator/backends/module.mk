include emulator/backends/container/module.mk
include emulator/backends/process/module.mk
include emulator/backends/sim/module.mk
