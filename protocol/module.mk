libprotocol_a_SOURCES += \
	protocol/bid.h \
	protocol/claim.c protocol/claim.h \
	protocol/claim_state.h \
	protocol/election.c protocol/election.h \
	protocol/gossip.c protocol/gossip.h \
	protocol/grant.c \
	protocol/hearsay.c protocol/hearsay.h \
	protocol/heartbeat.c protocol/heartbeat.h \
	protocol/identity.c protocol/identity.h \
	protocol/mesh.c protocol/mesh.h \
	protocol/mesh_receive.c \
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
nodist_libprotocol_a_SOURCES += protocol/wire.pb-c.c protocol/wire.pb-c.h
protos += protocol/wire.proto
protocol/wire.pb-c.h: protocol/wire.pb-c.c
