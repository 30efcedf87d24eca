check_PROGRAMS += \
	tests/emulator/disaster/test_relief \
	tests/emulator/frames/test_frames \
	tests/emulator/mobility/test_movers \
	tests/emulator/packets/test_packets \
	tests/emulator/run/test_audits \
	tests/emulator/run/test_spool \
	tests/emulator/scenario/test_scenario \
	tests/emulator/trace/test_csv \
	tests/emulator/trace/test_gpx \
	tests/emulator/trace/test_ns2 \
	tests/emulator/trace/test_times
script_tests += \
	tests/emulator/cluster/test_cluster_page.py \
	tests/emulator/cluster/test_clusters.py \
	tests/emulator/container/test_container.py \
	tests/emulator/cover/test_area.py \
	tests/emulator/cover/test_run.py \
	tests/emulator/relay/test_relays.py \
	tests/emulator/run/test_long_runs.py \
	tests/emulator/run/test_process.py \
	tests/emulator/run/test_process_events.py \
	tests/emulator/run/test_process_host.py \
	tests/emulator/run/test_sim.py \
	tests/emulator/scenario/test_crowds.py
libtestsupport_a_SOURCES += tests/emulator/trace/reading.h
test_helpers += \
	tests/emulator/cluster/meshes.py \
	tests/emulator/cover/fleet.py \
	tests/emulator/run/emulation.py

relay_grid_sources = $(relay_layout_sources) \
	tests/emulator/packets/grid.c tests/emulator/packets/grid.h
tests_emulator_packets_test_packets_SOURCES = tests/emulator/packets/test_packets.c \
	$(relay_grid_sources)
