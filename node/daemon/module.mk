libnode_a_SOURCES += \
	node/daemon/check.c node/daemon/check.h \
	node/daemon/daemon.c node/daemon/daemon.h \
	node/daemon/decision.c node/daemon/decision.h \
	node/daemon/emulated.c node/daemon/emulated.h \
	node/daemon/harness.c node/daemon/harness.h \
	node/daemon/line.c node/daemon/line.h \
	node/daemon/radio.c node/daemon/radio.h \
	node/daemon/runner.c node/daemon/runner.h \
	node/daemon/setup.c node/daemon/setup.h \
	node/daemon/state.c node/daemon/state.h
nodist_libnode_a_SOURCES += node/daemon/harness.pb-c.c node/daemon/harness.pb-c.h
protos += node/daemon/harness.proto
node/daemon/harness.pb-c.h: node/daemon/harness.pb-c.c

bin_PROGRAMS += cellweaved
cellweaved_SOURCES = node/daemon/main.c
cellweaved_LDADD = libnode.a libprotocol.a libsolvers.a libradio.a libcommon.a $(DEPS_LIBS) $(LPSOLVE_LIBS)

include node/daemon/control/module.mk
include node/daemon/discovery/module.mk
include node/daemon/transport/module.mk
