libemulator_a_SOURCES += \
	emulator/backends/container/backend.c \
	emulator/backends/container/capture.c emulator/backends/container/capture.h \
	emulator/backends/container/filter.c emulator/backends/container/filter.h \
	emulator/backends/container/init.c emulator/backends/container/init.h \
	emulator/backends/container/namespaces.c emulator/backends/container/namespaces.h \
	emulator/backends/container/queues.c emulator/backends/container/queues.h \
	emulator/backends/container/runtime.c emulator/backends/container/runtime.h \
	emulator/backends/container/settings.c emulator/backends/container/settings.h \
	emulator/backends/container/tool.c emulator/backends/container/tool.h \
	emulator/backends/container/wiring.c emulator/backends/container/wiring.h
