libsolvers_a_SOURCES += \
	solvers/fairness/exact.c \
	solvers/fairness/fairness.c solvers/fairness/fairness.h \
	solvers/fairness/links.c \
	solvers/fairness/map.c solvers/fairness/map.h \
	solvers/fairness/model.c solvers/fairness/model.h \
	solvers/fairness/occupancy.c solvers/fairness/occupancy.h \
	solvers/fairness/patterns.c \
	solvers/fairness/programme.c solvers/fairness/programme.h \
	solvers/fairness/search.c

include solvers/fairness/baselines/module.mk
