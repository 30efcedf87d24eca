libnode_a_SOURCES += \
	node/daemon/beacon.c node/daemon/beacon.h \
	node/daemon/callers.c node/daemon/callers.h \
	node/daemon/candidates.c node/daemon/candidates.h \
	node/daemon/check.c node/daemon/check.h \
	node/daemon/children.c node/daemon/children.h \
	node/daemon/clock.h \
	node/daemon/connection.c node/daemon/connection.h \
	node/daemon/daemon.c node/daemon/daemon.h \
	node/daemon/decision.c node/daemon/decision.h \
	node/daemon/directory.c node/daemon/directory.h \
	node/daemon/discovery.c node/daemon/discovery.h \
	node/daemon/driver.c node/daemon/driver.h \
	node/daemon/emulated.c node/daemon/emulated.h \
	node/daemon/endpoint.c node/daemon/endpoint.h \
	node/daemon/gate.c node/daemon/gate.h \
	node/daemon/harness.c node/daemon/harness.h \
	node/daemon/hook.c node/daemon/hook.h \
	node/daemon/interface.c node/daemon/interface.h \
	node/daemon/keypair.c node/daemon/keypair.h \
	node/daemon/line.c node/daemon/line.h \
	node/daemon/log.c node/daemon/log.h \
	node/daemon/lookup.c node/daemon/lookup.h \
	node/daemon/loop.c node/daemon/loop.h \
	node/daemon/notify.c node/daemon/notify.h \
	node/daemon/peer.c node/daemon/peer.h \
	node/daemon/proxy.c node/daemon/proxy.h \
	node/daemon/radio.c node/daemon/radio.h \
	node/daemon/radio_lock.c node/daemon/radio_lock.h \
	node/daemon/setup.c node/daemon/setup.h \
	node/daemon/shaper.c node/daemon/shaper.h \
	node/daemon/sockets.c node/daemon/sockets.h \
	node/daemon/state.c node/daemon/state.h \
	node/daemon/supervisor.c node/daemon/supervisor.h \
	node/daemon/tcp.c node/daemon/tcp.h \
	node/daemon/throttle.h \
	node/daemon/transport.c node/daemon/transport.h \
	node/daemon/worker.c node/daemon/worker.h \
	node/daemon/zmtp.c node/daemon/zmtp.h
nodist_libnode_a_SOURCES += node/daemon/harness.pb-c.c node/daemon/harness.pb-c.h
protos += node/daemon/harness.proto
node/daemon/harness.pb-c.h: node/daemon/harness.pb-c.c

bin_PROGRAMS += cellweaved
cellweaved_SOURCES = node/daemon/main.c
cellweaved_LDADD = libnode.a libprotocol.a libsolvers.a libradio.a libcommon.a $(DEPS_LIBS) $(LPSOLVE_LIBS)
