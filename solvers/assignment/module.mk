libsolvers_a_SOURCES += \
	solvers/assignment/assignment.c solvers/assignment/assignment.h
