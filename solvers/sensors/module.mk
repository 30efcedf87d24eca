libsolvers_a_SOURCES += \
	solvers/sensors/assign.c \
	solvers/sensors/bound.c \
	solvers/sensors/link.c \
	solvers/sensors/place.c solvers/sensors/place.h \
	solvers/sensors/plan.c \
	solvers/sensors/search.c \
	solvers/sensors/sensors.h

include solvers/sensors/baselines/module.mk
