libsolvers_a_SOURCES += \
	solvers/subcarriers/allocate.c \
	solvers/subcarriers/allocation.c solvers/subcarriers/allocation.h \
	solvers/subcarriers/neighbours.c \
	solvers/subcarriers/proportion.c \
	solvers/subcarriers/subcarriers.c solvers/subcarriers/subcarriers.h
