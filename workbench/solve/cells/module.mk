libworkbench_a_SOURCES += \
	workbench/solve/cells/cells.c \
	workbench/solve/cells/picture.c workbench/solve/cells/picture.h
