libemulator_a_SOURCES += \
	emulator/packets/channel.c emulator/packets/channel.h \
	emulator/packets/packets.c emulator/packets/packets.h \
	emulator/packets/tally.c emulator/packets/tally.h

EXTRA_PROGRAMS += tests/benchmarks/routing
tests_benchmarks_routing_SOURCES = tests/benchmarks/routing.c \
	tests/solvers/routing/layout.c tests/solvers/routing/layout.h
tests_benchmarks_routing_LDADD = libemulator.a libsolvers.a libcommon.a
