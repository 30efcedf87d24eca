libnode_a_SOURCES += \
	node/roles/relay/handover.c \
	node/roles/relay/hops.c node/roles/relay/hops.h \
	node/roles/relay/load.c node/roles/relay/load.h \
	node/roles/relay/memory.c \
	node/roles/relay/model.c node/roles/relay/model.h \
	node/roles/relay/model_history.c \
	node/roles/relay/model_ranges.h \
	node/roles/relay/names.h \
	node/roles/relay/role.c node/roles/relay/role.h \
	node/roles/relay/settings.c \
	node/roles/relay/slots.c node/roles/relay/slots.h \
	node/roles/relay/station.c node/roles/relay/station.h \
	node/roles/relay/users.c node/roles/relay/users.h
nodist_libnode_a_SOURCES += \
	node/roles/relay/model.pb-c.c node/roles/relay/model.pb-c.h \
	node/roles/relay/relay.pb-c.c node/roles/relay/relay.pb-c.h
protos += \
	node/roles/relay/model.proto \
	node/roles/relay/relay.proto
node/roles/relay/model.pb-c.h: node/roles/relay/model.pb-c.c
node/roles/relay/relay.pb-c.h: node/roles/relay/relay.pb-c.c

include node/roles/relay/gateway/module.mk
