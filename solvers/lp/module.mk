libsolvers_a_SOURCES += \
	solvers/lp/lp.h \
	solvers/lp/matrix.c solvers/lp/matrix.h \
	solvers/lp/model.c \
	solvers/lp/mps.c \
	solvers/lp/relaxation.c solvers/lp/relaxation.h \
	solvers/lp/search.c \
	solvers/lp/simplex.c solvers/lp/simplex.h
