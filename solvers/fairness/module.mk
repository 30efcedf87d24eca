libsolvers_a_SOURCES += \
	solvers/fairness/bipa.c \
	solvers/fairness/exact.c \
	solvers/fairness/fairness.c solvers/fairness/fairness.h \
	solvers/fairness/links.c \
	solvers/fairness/map.c solvers/fairness/map.h \
	solvers/fairness/model.c solvers/fairness/model.h \
	solvers/fairness/patterns.c \
	solvers/fairness/plan.c solvers/fairness/plan.h \
	solvers/fairness/programme.c solvers/fairness/programme.h \
	solvers/fairness/search.c
