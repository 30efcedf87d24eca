libsolvers_a_SOURCES += \
	solvers/sensors/baselines/assign.c \
	solvers/sensors/baselines/wcbip.c
