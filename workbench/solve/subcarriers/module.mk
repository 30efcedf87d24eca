libworkbench_a_SOURCES += \
	workbench/solve/subcarriers/section.c workbench/solve/subcarriers/section.h \
	workbench/solve/subcarriers/subcarriers.c \
	workbench/solve/subcarriers/world.c workbench/solve/subcarriers/world.h
