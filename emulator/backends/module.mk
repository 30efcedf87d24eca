libemulator_a_SOURCES += emulator/backends/table.c emulator/backends/table.h

include emulator/backends/container/module.mk
include emulator/backends/process/module.mk
include emulator/backends/sim/module.mk
