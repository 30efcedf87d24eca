libemulator_a_SOURCES += \
	emulator/scenes/cell/audit.c emulator/scenes/cell/audit.h \
	emulator/scenes/cell/bound.c emulator/scenes/cell/bound.h \
	emulator/scenes/cell/json.c emulator/scenes/cell/json.h \
	emulator/scenes/cell/links.c emulator/scenes/cell/links.h \
	emulator/scenes/cell/scenario.c emulator/scenes/cell/scenario.h \
	emulator/scenes/cell/scene.c emulator/scenes/cell/scene.h

scene_views += \
	emulator/scenes/cell/report/view_moments.js \
	emulator/scenes/cell/report/view_coverage.js \
	emulator/scenes/cell/report/view_users.js \
	emulator/scenes/cell/report/view_air.js \
	emulator/scenes/cell/report/view.js

include emulator/scenes/cell/shared/module.mk
