libsolvers_a_SOURCES += \
	solvers/assignment/assignment.c solvers/assignment/assignment.h \
	solvers/assignment/augment.h \
	solvers/assignment/exact.c \
	solvers/assignment/rounded.c \
	solvers/assignment/wide.c solvers/assignment/wide.h
