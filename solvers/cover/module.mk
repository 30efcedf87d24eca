libsolvers_a_SOURCES += \
	solvers/cover/candidates.c solvers/cover/candidates.h \
	solvers/cover/cover.c solvers/cover/cover.h \
	solvers/cover/exact.c solvers/cover/exact.h \
	solvers/cover/follow.c \
	solvers/cover/relax.c \
	solvers/cover/search.c \
	solvers/cover/selection.h \
	solvers/cover/sets.c solvers/cover/sets.h \
	solvers/cover/terrain.c solvers/cover/terrain.h \
	solvers/cover/tiling.c
