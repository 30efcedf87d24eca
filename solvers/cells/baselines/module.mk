libsolvers_a_SOURCES += \
	solvers/cells/baselines/diga_mipa.c \
	solvers/cells/baselines/two_phase.c
