libemulator_a_SOURCES += \
	emulator/container/backend.c emulator/container/backend.h \
	emulator/container/capture.c emulator/container/capture.h \
	emulator/container/filter.c emulator/container/filter.h \
	emulator/container/keeper.c emulator/container/keeper.h \
	emulator/container/queues.c emulator/container/queues.h \
	emulator/container/runtime.c emulator/container/runtime.h \
	emulator/container/settings.c emulator/container/settings.h \
	emulator/container/tool.c emulator/container/tool.h \
	emulator/container/wiring.c emulator/container/wiring.h \
	emulator/container/yard.c emulator/container/yard.h
