libworkbench_a_SOURCES += \
	workbench/solve/sensors/output.c workbench/solve/sensors/output.h \
	workbench/solve/sensors/section.c \
	workbench/solve/sensors/sensors.c
