libemulator_a_SOURCES += \
	emulator/run/audit.c emulator/run/audit.h \
	emulator/run/backend.h \
	emulator/run/breaches.c emulator/run/breaches.h \
	emulator/run/journal.c emulator/run/journal.h \
	emulator/run/neighbours.c emulator/run/neighbours.h \
	emulator/run/observer.c emulator/run/observer.h \
	emulator/run/result.c emulator/run/result.h \
	emulator/run/run.c emulator/run/run.h \
	emulator/run/safety.c emulator/run/safety.h \
	emulator/run/scene.h \
	emulator/run/scenes.c emulator/run/scenes.h \
	emulator/run/spool.c emulator/run/spool.h \
	emulator/run/traffic.c emulator/run/traffic.h
