libnode_a_SOURCES += \
	node/daemon/control/control.c node/daemon/control/control.h \
	node/daemon/control/counters.c node/daemon/control/counters.h \
	node/daemon/control/feed.c node/daemon/control/feed.h \
	node/daemon/control/metrics.c node/daemon/control/metrics.h \
	node/daemon/control/request.c node/daemon/control/request.h \
	node/daemon/control/server.c node/daemon/control/server.h \
	node/daemon/control/tables.c node/daemon/control/tables.h
