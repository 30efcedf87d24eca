libworkbench_a_SOURCES += \
	workbench/solve/routing/backhaul.c workbench/solve/routing/backhaul.h \
	workbench/solve/routing/deployment.c \
	workbench/solve/routing/multipath.c \
	workbench/solve/routing/picture.c \
	workbench/solve/routing/planning.c workbench/solve/routing/planning.h \
	workbench/solve/routing/routes.c \
	workbench/solve/routing/schedule.c
