libworkbench_a_SOURCES += \
	workbench/solve/cluster/cluster.c \
	workbench/solve/cluster/section.c workbench/solve/cluster/section.h
