libsolvers_a_SOURCES += \
	solvers/flow/flow.c solvers/flow/flow.h \
	solvers/flow/simplex.c \
	solvers/flow/tree.c solvers/flow/tree.h

include solvers/routing/module.mk
include emulator/packets/module.mk
