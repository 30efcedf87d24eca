libnode_a_SOURCES += \
	node/daemon/callers.c node/daemon/callers.h \
	node/daemon/connection.c node/daemon/connection.h \
	node/daemon/gate.c node/daemon/gate.h \
	node/daemon/peer.c node/daemon/peer.h \
	node/daemon/proxy.c node/daemon/proxy.h \
	node/daemon/sockets.c node/daemon/sockets.h \
	node/daemon/tcp.c node/daemon/tcp.h \
	node/daemon/transport.c node/daemon/transport.h \
	node/daemon/zmtp.c node/daemon/zmtp.h

script_tests += tests/node/daemon/test_field.py tests/node/daemon/test_security.py
script_tests += tests/node/daemon/test_limits.py tests/node/daemon/test_paths.py
check_PROGRAMS += tests/node/daemon/test_zmtp
EXTRA_DIST += tests/node/daemon/crowd.py tests/node/daemon/measure_limits.py
