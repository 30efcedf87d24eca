check_PROGRAMS += \
	tests/node/config/test_config \
	tests/node/daemon/test_candidates \
	tests/node/daemon/test_log_rate \
	tests/node/daemon/test_state \
	tests/node/daemon/test_zmtp \
	tests/node/roles/cluster/test_cluster \
	tests/node/roles/cover/test_cover_role \
	tests/node/roles/relay/test_model \
	tests/node/roles/relay/test_relay \
	tests/node/test_claims \
	tests/node/test_impairment \
	tests/node/test_membership \
	tests/node/test_naming \
	tests/node/test_radio \
	tests/node/test_signs
script_tests += \
	tests/node/daemon/test_control.py \
	tests/node/daemon/test_daemon.py \
	tests/node/daemon/test_discovery.py \
	tests/node/daemon/test_field.py \
	tests/node/daemon/test_hook.py \
	tests/node/daemon/test_host.py \
	tests/node/daemon/test_limits.py \
	tests/node/daemon/test_log.py \
	tests/node/daemon/test_paths.py \
	tests/node/daemon/test_security.py \
	tests/node/daemon/test_supervisor.py
libtestsupport_a_SOURCES += tests/node/fixture.c tests/node/fixture.h
test_helpers += \
	tests/node/daemon/caller.py \
	tests/node/daemon/controlled.py \
	tests/node/daemon/crowd.py \
	tests/node/daemon/daemons.py \
	tests/node/daemon/isolated.py \
	tests/node/daemon/measure_limits.py
