libworkbench_a_SOURCES += \
	workbench/solve/subcarriers/subcarriers.c \
	workbench/solve/subcarriers/world.c workbench/solve/subcarriers/world.h
