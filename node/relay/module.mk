libnode_a_SOURCES += \
	node/relay/handover.c \
	node/relay/hops.c node/relay/hops.h \
	node/relay/load.c node/relay/load.h \
	node/relay/memory.c \
	node/relay/model.c node/relay/model.h \
	node/relay/model_ranges.h \
	node/relay/model_traveller.c \
	node/relay/names.h \
	node/relay/role.c \
	node/relay/slots.c node/relay/slots.h \
	node/relay/station.c node/relay/station.h \
	node/relay/users.c node/relay/users.h
nodist_libnode_a_SOURCES += \
	node/relay/model.pb-c.c node/relay/model.pb-c.h \
	node/relay/relay.pb-c.c node/relay/relay.pb-c.h
protos += \
	node/relay/model.proto \
	node/relay/relay.proto
node/relay/model.pb-c.h: node/relay/model.pb-c.c
node/relay/relay.pb-c.h: node/relay/relay.pb-c.c
