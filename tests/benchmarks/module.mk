test_helpers += \
	tests/benchmarks/agents.py \
	tests/benchmarks/assignment.py \
	tests/benchmarks/backhaul.py \
	tests/benchmarks/containers.py \
	tests/benchmarks/flow.py \
	tests/benchmarks/limits.py \
	tests/benchmarks/namespaces.py \
	tests/benchmarks/prediction.py \
	tests/benchmarks/relay_sites.py \
	tests/benchmarks/serf.py \
	tests/benchmarks/shared_air.py \
	tests/benchmarks/shared_air_agents.py \
	tests/benchmarks/wifi_packets.cc \
	tests/benchmarks/wifi_packets.py

EXTRA_PROGRAMS += \
	tests/benchmarks/assignment \
	tests/benchmarks/cluster \
	tests/benchmarks/cooperative \
	tests/benchmarks/cover \
	tests/benchmarks/hmm_examples \
	tests/benchmarks/pmedian \
	tests/benchmarks/prediction_fit \
	tests/benchmarks/routing \
	tests/benchmarks/sinr \
	tests/benchmarks/step
tests_benchmarks_routing_SOURCES = tests/benchmarks/routing.c $(relay_grid_sources)
tests_benchmarks_step_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=cw_agent_step
# Without lp_solve, as in an agent.
