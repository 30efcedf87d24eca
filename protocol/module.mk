libprotocol_a_SOURCES += \
	protocol/bid.h \
	protocol/claim.c protocol/claim.h protocol/claim_state.h protocol/grant.c \
	protocol/election.c protocol/election.h \
	protocol/gossip.c protocol/gossip.h \
	protocol/hearsay.c protocol/hearsay.h \
	protocol/heartbeat.c protocol/heartbeat.h \
	protocol/identity.c protocol/identity.h \
	protocol/mesh.c protocol/mesh_receive.c protocol/mesh.h \
	protocol/naming.c protocol/naming.h \
	protocol/neighbours.c protocol/neighbours.h \
	protocol/notes.c protocol/notes.h \
	protocol/outbox.c protocol/outbox.h \
	protocol/session.c protocol/session.h \
	protocol/signs.c protocol/signs.h \
	protocol/tli.c protocol/tli.h \
	protocol/topology.c protocol/topology.h \
	protocol/voucher.c \
	protocol/watch.c protocol/watch.h \
	protocol/wire.c protocol/wire.h
nodist_libprotocol_a_SOURCES = protocol/wire.pb-c.c protocol/wire.pb-c.h
BUILT_SOURCES += $(nodist_libprotocol_a_SOURCES)
EXTRA_DIST += protocol/wire.proto
protocol/wire.pb-c.h: protocol/wire.pb-c.c

libtestsupport_a_SOURCES += tests/protocol/records.c tests/protocol/records.h
check_PROGRAMS += \
	tests/protocol/test_gossip \
	tests/protocol/test_notes \
	tests/protocol/test_session \
	tests/protocol/test_tli \
	tests/protocol/test_topology \
	tests/protocol/test_wire
