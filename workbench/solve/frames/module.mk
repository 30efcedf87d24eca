libworkbench_a_SOURCES += \
	workbench/solve/frames/frames.c \
	workbench/solve/frames/section.c
