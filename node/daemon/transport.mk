libnode_a_SOURCES += \
	node/daemon/gate.c node/daemon/gate.h \
	node/daemon/peer.c node/daemon/peer.h \
	node/daemon/sockets.c node/daemon/sockets.h \
	node/daemon/transport.c node/daemon/transport.h

script_tests += tests/node/daemon/test_field.py tests/node/daemon/test_security.py
