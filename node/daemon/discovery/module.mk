libnode_a_SOURCES += \
	node/daemon/discovery/beacon.c node/daemon/discovery/beacon.h \
	node/daemon/discovery/candidates.c node/daemon/discovery/candidates.h \
	node/daemon/discovery/discovery.c node/daemon/discovery/discovery.h \
	node/daemon/discovery/lookup.c node/daemon/discovery/lookup.h \
	node/daemon/discovery/resolver.c node/daemon/discovery/resolver.h
