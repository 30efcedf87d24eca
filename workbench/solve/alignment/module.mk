libworkbench_a_SOURCES += \
	workbench/solve/alignment/alignment.c \
	workbench/solve/alignment/section.c workbench/solve/alignment/section.h
