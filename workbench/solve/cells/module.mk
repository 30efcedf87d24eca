libworkbench_a_SOURCES += \
	workbench/solve/cells/cells.c \
	workbench/solve/cells/picture.c workbench/solve/cells/picture.h \
	workbench/solve/cells/shared.c workbench/solve/cells/shared.h
