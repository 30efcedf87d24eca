libemulator_a_SOURCES += \
	emulator/disaster/disaster.c emulator/disaster/disaster.h \
	emulator/disaster/relief.c emulator/disaster/relief.h
