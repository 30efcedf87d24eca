libworkbench_a_SOURCES += \
	workbench/solve/backhaul/backhaul.c workbench/solve/backhaul/backhaul.h \
	workbench/solve/backhaul/deployment.c \
	workbench/solve/backhaul/multipath.c \
	workbench/solve/backhaul/picture.c \
	workbench/solve/backhaul/planning.c workbench/solve/backhaul/planning.h \
	workbench/solve/backhaul/routes.c \
	workbench/solve/backhaul/schedule.c
