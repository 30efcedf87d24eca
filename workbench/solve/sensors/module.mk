libworkbench_a_SOURCES += \
	workbench/solve/sensors/section.c \
	workbench/solve/sensors/sensors.c
