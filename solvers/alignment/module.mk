libsolvers_a_SOURCES += \
	solvers/alignment/alignment.h \
	solvers/alignment/branch_and_bound.c \
	solvers/alignment/cliques.c solvers/alignment/cliques.h \
	solvers/alignment/exact.c \
	solvers/alignment/local_search.c \
	solvers/alignment/model.c solvers/alignment/model.h \
	solvers/alignment/plan.c \
	solvers/alignment/pricing.c solvers/alignment/pricing.h \
	solvers/alignment/sets.c solvers/alignment/sets.h
