libworkbench_a_SOURCES += \
	workbench/solve/relays/output.c workbench/solve/relays/output.h \
	workbench/solve/relays/relays.c \
	workbench/solve/relays/section.c
