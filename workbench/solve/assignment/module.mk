libworkbench_a_SOURCES += \
	workbench/solve/assignment/assignment.c \
	workbench/solve/assignment/matrix.c workbench/solve/assignment/matrix.h
