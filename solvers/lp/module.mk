libsolvers_a_SOURCES += \
	solvers/lp/branch_and_bound.c \
	solvers/lp/lp.h \
	solvers/lp/lp_solve.c solvers/lp/lp_solve.h \
	solvers/lp/matrix.c solvers/lp/matrix.h \
	solvers/lp/model.c \
	solvers/lp/mps.c \
	solvers/lp/relaxation.c solvers/lp/relaxation.h
