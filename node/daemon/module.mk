libnode_a_SOURCES += \
	node/daemon/check.c node/daemon/check.h \
	node/daemon/children.c node/daemon/children.h \
	node/daemon/clock.h \
	node/daemon/daemon.c node/daemon/daemon.h \
	node/daemon/decision.c node/daemon/decision.h \
	node/daemon/driver.c node/daemon/driver.h \
	node/daemon/emulated.c node/daemon/emulated.h \
	node/daemon/harness.c node/daemon/harness.h \
	node/daemon/hook.c node/daemon/hook.h \
	node/daemon/keypair.c node/daemon/keypair.h \
	node/daemon/line.c node/daemon/line.h \
	node/daemon/log.c node/daemon/log.h \
	node/daemon/loop.c node/daemon/loop.h \
	node/daemon/notify.c node/daemon/notify.h \
	node/daemon/radio.c node/daemon/radio.h \
	node/daemon/radio_lock.c node/daemon/radio_lock.h \
	node/daemon/setup.c node/daemon/setup.h \
	node/daemon/shaper.c node/daemon/shaper.h \
	node/daemon/state.c node/daemon/state.h \
	node/daemon/supervisor.c node/daemon/supervisor.h \
	node/daemon/throttle.h \
	node/daemon/worker.c node/daemon/worker.h
nodist_libnode_a_SOURCES += node/daemon/harness.pb-c.c node/daemon/harness.pb-c.h
EXTRA_DIST += node/daemon/harness.proto
node/daemon/harness.pb-c.h: node/daemon/harness.pb-c.c

bin_PROGRAMS += cellweaved
cellweaved_SOURCES = node/daemon/main.c
cellweaved_LDADD = libnode.a libprotocol.a libsolvers.a libcommon.a $(DEPS_LIBS) $(LPSOLVE_LIBS)

EXTRA_DIST += tests/benchmarks/namespaces.py tests/benchmarks/serf.py \
	tests/node/daemon/caller.py tests/node/daemon/daemons.py
script_tests += tests/node/daemon/test_daemon.py tests/node/daemon/test_log.py \
	tests/node/daemon/test_supervisor.py
check_PROGRAMS += tests/node/daemon/test_log_rate tests/node/daemon/test_state
