check_PROGRAMS += \
	tests/protocol/test_gossip \
	tests/protocol/test_notes \
	tests/protocol/test_session \
	tests/protocol/test_stalls \
	tests/protocol/test_tli \
	tests/protocol/test_topology \
	tests/protocol/test_wire
libtestsupport_a_SOURCES += tests/protocol/records.c tests/protocol/records.h
