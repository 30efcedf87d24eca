check_PROGRAMS += \
	tests/node/config/test_config \
	tests/node/config/test_impairment \
	tests/node/core/test_added_role \
	tests/node/core/test_jobs \
	tests/node/core/test_membership \
	tests/node/core/test_naming \
	tests/node/core/test_signs \
	tests/node/core/test_withholding \
	tests/node/daemon/discovery/test_candidates \
	tests/node/daemon/runner/test_state \
	tests/node/daemon/transport/test_zmtp \
	tests/node/drivers/test_drivers \
	tests/node/host/test_log_rate \
	tests/node/roles/cell/test_claims \
	tests/node/roles/cell/test_radio \
	tests/node/roles/cell/test_shared \
	tests/node/roles/cluster/test_cluster \
	tests/node/roles/cover/test_cover_role \
	tests/node/roles/relay/test_model \
	tests/node/roles/relay/test_relay \
	tests/node/roles/test_toy
script_tests += \
	tests/node/daemon/control/test_control.py \
	tests/node/daemon/discovery/test_discovery.py \
	tests/node/daemon/test_daemon.py \
	tests/node/daemon/test_field.py \
	tests/node/daemon/test_host.py \
	tests/node/daemon/test_shared_air.py \
	tests/node/daemon/transport/test_limits.py \
	tests/node/daemon/transport/test_paths.py \
	tests/node/daemon/transport/test_security.py \
	tests/node/drivers/hook/test_hook.py \
	tests/node/drivers/hook/test_supervisor.py \
	tests/node/host/test_log.py
libtestsupport_a_SOURCES += \
	tests/node/fixture.c tests/node/fixture.h \
	tests/node/links.h \
	tests/node/roles/toy.c tests/node/roles/toy.h

nodist_libtestsupport_a_SOURCES = tests/node/roles/toy.pb-c.c tests/node/roles/toy.pb-c.h
protos += tests/node/roles/toy.proto
tests/node/roles/toy.pb-c.h: tests/node/roles/toy.pb-c.c ;
BUILT_SOURCES += $(nodist_libtestsupport_a_SOURCES)
