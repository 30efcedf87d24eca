libsolvers_a_SOURCES += \
	solvers/cells/network.c solvers/cells/network.h \
	solvers/cells/radio.c solvers/cells/radio.h
