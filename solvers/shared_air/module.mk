libsolvers_a_SOURCES += \
	solvers/shared_air/allowance.c solvers/shared_air/allowance.h \
	solvers/shared_air/bound.c solvers/shared_air/bound.h \
	solvers/shared_air/central.c solvers/shared_air/central.h \
	solvers/shared_air/coupling.c solvers/shared_air/coupling.h \
	solvers/shared_air/exact.c \
	solvers/shared_air/expectation.c solvers/shared_air/expectation.h \
	solvers/shared_air/guess.c solvers/shared_air/guess.h \
	solvers/shared_air/improve.c solvers/shared_air/improve.h \
	solvers/shared_air/model.c solvers/shared_air/model.h \
	solvers/shared_air/objective.c solvers/shared_air/objective.h \
	solvers/shared_air/seats.c solvers/shared_air/seats.h \
	solvers/shared_air/start.c solvers/shared_air/start.h \
	solvers/shared_air/state.c solvers/shared_air/state.h \
	solvers/shared_air/steps.c solvers/shared_air/steps.h
