libemulator_a_SOURCES += \
	emulator/scenes/cell/shared/audit.c emulator/scenes/cell/shared/audit.h \
	emulator/scenes/cell/shared/budget.c emulator/scenes/cell/shared/budget.h \
	emulator/scenes/cell/shared/coverage.c emulator/scenes/cell/shared/coverage.h \
	emulator/scenes/cell/shared/database.c emulator/scenes/cell/shared/database.h \
	emulator/scenes/cell/shared/feeder.c emulator/scenes/cell/shared/feeder.h \
	emulator/scenes/cell/shared/fixes.c emulator/scenes/cell/shared/fixes.h \
	emulator/scenes/cell/shared/json.c emulator/scenes/cell/shared/json.h \
	emulator/scenes/cell/shared/partners.c emulator/scenes/cell/shared/partners.h \
	emulator/scenes/cell/shared/readings.c emulator/scenes/cell/shared/readings.h \
	emulator/scenes/cell/shared/report.c emulator/scenes/cell/shared/report.h \
	emulator/scenes/cell/shared/scene.c emulator/scenes/cell/shared/scene.h \
	emulator/scenes/cell/shared/sensors.c emulator/scenes/cell/shared/sensors.h \
	emulator/scenes/cell/shared/stations.c emulator/scenes/cell/shared/stations.h
