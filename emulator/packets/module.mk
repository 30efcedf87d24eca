libemulator_a_SOURCES += \
	emulator/packets/channel.c emulator/packets/channel.h \
	emulator/packets/packets.c emulator/packets/packets.h \
	emulator/packets/tally.c emulator/packets/tally.h

relay_grid_sources = $(relay_layout_sources) \
	tests/emulator/packets/grid.c tests/emulator/packets/grid.h

check_PROGRAMS += tests/emulator/packets/test_packets
tests_emulator_packets_test_packets_SOURCES = tests/emulator/packets/test_packets.c \
	$(relay_grid_sources)

EXTRA_PROGRAMS += tests/benchmarks/routing
tests_benchmarks_routing_SOURCES = tests/benchmarks/routing.c $(relay_grid_sources)
tests_benchmarks_routing_LDADD = libemulator.a libsolvers.a libcommon.a
