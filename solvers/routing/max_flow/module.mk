libsolvers_a_SOURCES += \
	solvers/routing/max_flow/allocation.c \
	solvers/routing/max_flow/approximation.c \
	solvers/routing/max_flow/limits.c solvers/routing/max_flow/limits.h \
	solvers/routing/max_flow/max_flow.c solvers/routing/max_flow/max_flow.h \
	solvers/routing/max_flow/methods.h \
	solvers/routing/max_flow/programme.c \
	solvers/routing/max_flow/single_path.c \
	solvers/routing/max_flow/single_path_exact.c \
	solvers/routing/max_flow/subcarriers.c
