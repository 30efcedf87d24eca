libnode_a_SOURCES += \
	node/daemon/beacon.c node/daemon/beacon.h \
	node/daemon/directory.c node/daemon/directory.h \
	node/daemon/lookup.c node/daemon/lookup.h

script_tests += tests/node/daemon/test_host.py
