libnode_a_SOURCES += \
	node/host/clock.h \
	node/host/endpoint.c node/host/endpoint.h \
	node/host/interface.c node/host/interface.h \
	node/host/json_line.c node/host/json_line.h \
	node/host/log.c node/host/log.h \
	node/host/loop.c node/host/loop.h \
	node/host/notify.c node/host/notify.h \
	node/host/throttle.h \
	node/host/worker.c node/host/worker.h
