check_PROGRAMS += \
	tests/emulator/run/test_spool \
	tests/emulator/scenario/test_scenario \
	tests/emulator/scenario/trace/test_csv \
	tests/emulator/scenario/trace/test_gpx \
	tests/emulator/scenario/trace/test_ns2 \
	tests/emulator/scenario/trace/test_times \
	tests/emulator/scenes/cell/test_bound \
	tests/emulator/scenes/cell/test_shared_scene \
	tests/emulator/scenes/cluster/frames/test_frames \
	tests/emulator/scenes/cover/test_responders \
	tests/emulator/scenes/relay/packets/test_packets \
	tests/emulator/scenes/test_audits \
	tests/emulator/world/mobility/test_movers
script_tests += \
	tests/emulator/backends/container/test_container.py \
	tests/emulator/backends/process/test_process.py \
	tests/emulator/backends/process/test_process_events.py \
	tests/emulator/backends/process/test_process_host.py \
	tests/emulator/backends/sim/test_sim.py \
	tests/emulator/run/test_long_runs.py \
	tests/emulator/scenario/test_crowds.py \
	tests/emulator/scenario/test_gains.py \
	tests/emulator/scenes/cell/test_shared_air.py \
	tests/emulator/scenes/cluster/test_cluster_page.py \
	tests/emulator/scenes/cluster/test_clusters.py \
	tests/emulator/scenes/cover/test_area.py \
	tests/emulator/scenes/cover/test_run.py \
	tests/emulator/scenes/relay/test_relays.py \
	tests/emulator/scenes/toy/test_toy.py
libtestsupport_a_SOURCES += tests/emulator/scenario/trace/reading.h
test_helpers += \
	tests/emulator/scenes/cluster/meshes.py \
	tests/emulator/scenes/cover/fleet.py

relay_grid_sources = $(relay_layout_sources) \
	tests/emulator/scenes/relay/packets/grid.c tests/emulator/scenes/relay/packets/grid.h
tests_emulator_scenes_relay_packets_test_packets_SOURCES = tests/emulator/scenes/relay/packets/test_packets.c \
	$(relay_grid_sources)

# The three programs, each linked with a role that the tree knows nothing of.
toy_programs = \
	tests/emulator/scenes/toy/cellweave \
	tests/emulator/scenes/toy/cellweaved \
	tests/emulator/scenes/toy/cellweavectl
EXTRA_PROGRAMS += $(toy_programs)
check_DATA += $(toy_programs)
tests_emulator_scenes_toy_cellweave_SOURCES = $(cellweave_SOURCES) tests/emulator/scenes/toy/scene.c
tests_emulator_scenes_toy_cellweaved_SOURCES = $(cellweaved_SOURCES) tests/emulator/scenes/toy/daemon.c
tests_emulator_scenes_toy_cellweavectl_SOURCES = $(cellweavectl_SOURCES) tests/emulator/scenes/toy/daemon.c
