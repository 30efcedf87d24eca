libnode_a_SOURCES += \
	node/daemon/transport/auth.c node/daemon/transport/auth.h \
	node/daemon/transport/callers.c node/daemon/transport/callers.h \
	node/daemon/transport/connection.c node/daemon/transport/connection.h \
	node/daemon/transport/peer.c node/daemon/transport/peer.h \
	node/daemon/transport/proxy.c node/daemon/transport/proxy.h \
	node/daemon/transport/shaper.c node/daemon/transport/shaper.h \
	node/daemon/transport/sockets.c node/daemon/transport/sockets.h \
	node/daemon/transport/tcp.c node/daemon/transport/tcp.h \
	node/daemon/transport/transport.c node/daemon/transport/transport.h \
	node/daemon/transport/zmtp.c node/daemon/transport/zmtp.h
