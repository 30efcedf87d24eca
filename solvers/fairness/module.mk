libsolvers_a_SOURCES += \
	solvers/fairness/air.c solvers/fairness/air.h \
	solvers/fairness/bipa.c \
	solvers/fairness/exact.c \
	solvers/fairness/fairness.c solvers/fairness/fairness.h \
	solvers/fairness/links.c \
	solvers/fairness/map.c solvers/fairness/map.h \
	solvers/fairness/model.c solvers/fairness/model.h \
	solvers/fairness/patterns.c \
	solvers/fairness/programme.c solvers/fairness/programme.h \
	solvers/fairness/search.c

check_PROGRAMS += tests/solvers/fairness/test_fairness
