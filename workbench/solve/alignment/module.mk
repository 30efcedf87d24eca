libworkbench_a_SOURCES += \
	workbench/solve/alignment/alignment.c \
	workbench/solve/alignment/output.c workbench/solve/alignment/output.h \
	workbench/solve/alignment/section.c workbench/solve/alignment/section.h
