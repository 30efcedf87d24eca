libnode_a_SOURCES += \
	node/daemon/runner/runner.c node/daemon/runner/runner.h \
	node/daemon/runner/state.c node/daemon/runner/state.h
