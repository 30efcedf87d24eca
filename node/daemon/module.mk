libnode_a_SOURCES += \
	node/daemon/check.c node/daemon/check.h \
	node/daemon/daemon.c node/daemon/daemon.h \
	node/daemon/emulated.c node/daemon/emulated.h \
	node/daemon/emulation.c node/daemon/emulation.h \
	node/daemon/setup.c node/daemon/setup.h
nodist_libnode_a_SOURCES += node/daemon/emulation.pb-c.c node/daemon/emulation.pb-c.h
protos += node/daemon/emulation.proto
node/daemon/emulation.pb-c.h: node/daemon/emulation.pb-c.c

bin_PROGRAMS += cellweaved
cellweaved_SOURCES = node/daemon/main.c
cellweaved_LDADD = libnode.a libprotocol.a libsolvers.a libradio.a libcommon.a $(DEPS_LIBS) $(LPSOLVE_LIBS)

include node/daemon/control/module.mk
include node/daemon/discovery/module.mk
include node/daemon/runner/module.mk
include node/daemon/transport/module.mk
