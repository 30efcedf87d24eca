libworkbench_a_SOURCES += \
	workbench/solve/relays/relays.c \
	workbench/solve/relays/section.c
