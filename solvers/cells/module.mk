libsolvers_a_SOURCES += \
	solvers/cells/board.c solvers/cells/board.h \
	solvers/cells/cell.c solvers/cells/cell.h \
	solvers/cells/greedy.c \
	solvers/cells/move.c solvers/cells/move.h \
	solvers/cells/network.c solvers/cells/network.h \
	solvers/cells/plan.c solvers/cells/plan.h \
	solvers/cells/radio.c solvers/cells/radio.h
