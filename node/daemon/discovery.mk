libnode_a_SOURCES += \
	node/daemon/beacon.c node/daemon/beacon.h \
	node/daemon/candidates.c node/daemon/candidates.h \
	node/daemon/directory.c node/daemon/directory.h \
	node/daemon/discovery.c node/daemon/discovery.h \
	node/daemon/endpoint.c node/daemon/endpoint.h \
	node/daemon/interface.c node/daemon/interface.h \
	node/daemon/lookup.c node/daemon/lookup.h

script_tests += tests/node/daemon/test_discovery.py tests/node/daemon/test_host.py
check_PROGRAMS += tests/node/daemon/test_candidates
