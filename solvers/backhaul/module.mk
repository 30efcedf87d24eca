libsolvers_a_SOURCES += \
	solvers/backhaul/allocation.c \
	solvers/backhaul/approximation.c \
	solvers/backhaul/channels.c \
	solvers/backhaul/columns.c \
	solvers/backhaul/contention.c solvers/backhaul/contention.h \
	solvers/backhaul/descent.c solvers/backhaul/descent.h \
	solvers/backhaul/disjoint.c \
	solvers/backhaul/flows.c solvers/backhaul/flows.h \
	solvers/backhaul/forecast.c \
	solvers/backhaul/frame.c solvers/backhaul/frame.h \
	solvers/backhaul/hops.c \
	solvers/backhaul/limits.c solvers/backhaul/limits.h \
	solvers/backhaul/links.c \
	solvers/backhaul/methods.h \
	solvers/backhaul/metrics.c \
	solvers/backhaul/multipath.c solvers/backhaul/multipath.h \
	solvers/backhaul/net.c solvers/backhaul/net.h \
	solvers/backhaul/pricing.c \
	solvers/backhaul/programme.c \
	solvers/backhaul/routings.c solvers/backhaul/routings.h \
	solvers/backhaul/schedule.c solvers/backhaul/schedule.h \
	solvers/backhaul/settings.h \
	solvers/backhaul/single.c \
	solvers/backhaul/single_exact.c \
	solvers/backhaul/subcarriers.c \
	solvers/backhaul/virtual.c solvers/backhaul/virtual.h
