libsolvers_a_SOURCES += \
	solvers/backhaul/links.c \
	solvers/backhaul/net.c solvers/backhaul/net.h \
	solvers/backhaul/settings.h
