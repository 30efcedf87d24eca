# Each scene adds the scripts and styles that show its role in a report.
scene_views =

include emulator/backends/module.mk
include emulator/run/module.mk
include emulator/scenario/module.mk
include emulator/scenes/module.mk
include emulator/world/module.mk
