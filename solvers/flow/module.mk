libsolvers_a_SOURCES += \
	solvers/flow/basis.c solvers/flow/basis.h \
	solvers/flow/first_tree.c \
	solvers/flow/flow.c solvers/flow/flow.h \
	solvers/flow/simplex.c \
	solvers/flow/tree.c solvers/flow/tree.h
