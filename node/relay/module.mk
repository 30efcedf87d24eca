libnode_a_SOURCES += \
	node/gateway/backups.c \
	node/gateway/plan.c node/gateway/plan.h \
	node/gateway/slots.c \
	node/gateway/dispatch.c node/gateway/dispatch.h \
	node/gateway/role.c \
	node/gateway/survey.c node/gateway/survey.h \
	node/relay/handover.c \
	node/relay/hops.c node/relay/hops.h \
	node/relay/load.c node/relay/load.h \
	node/relay/memory.c \
	node/relay/slots.c node/relay/slots.h \
	node/relay/names.h \
	node/relay/role.c \
	node/relay/station.c node/relay/station.h \
	node/relay/users.c node/relay/users.h
nodist_libnode_a_SOURCES += node/relay/relay.pb-c.c node/relay/relay.pb-c.h
EXTRA_DIST += node/relay/relay.proto
node/relay/relay.pb-c.h: node/relay/relay.pb-c.c

check_PROGRAMS += tests/node/relay/test_relay
