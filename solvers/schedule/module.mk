libsolvers_a_SOURCES += \
	solvers/schedule/column_generation.c \
	solvers/schedule/frame.c solvers/schedule/frame.h \
	solvers/schedule/pricing.c \
	solvers/schedule/schedule.c solvers/schedule/schedule.h
