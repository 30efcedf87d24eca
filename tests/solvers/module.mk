check_PROGRAMS += \
	tests/solvers/alignment/test_alignment \
	tests/solvers/assignment/test_assignment \
	tests/solvers/cells/test_baselines \
	tests/solvers/cells/test_cell \
	tests/solvers/cells/test_exact \
	tests/solvers/cells/test_joint \
	tests/solvers/cells/test_listed_gains \
	tests/solvers/cells/test_move \
	tests/solvers/cells/test_sinr \
	tests/solvers/cluster/test_schedule \
	tests/solvers/cover/test_cover \
	tests/solvers/cover/test_sets \
	tests/solvers/fairness/test_fairness \
	tests/solvers/flow/test_flow \
	tests/solvers/lp/test_lp \
	tests/solvers/multipath/test_multipath \
	tests/solvers/prediction/test_hsmm \
	tests/solvers/prediction/test_predictor \
	tests/solvers/relay_sites/test_relays \
	tests/solvers/routing/test_max_flow \
	tests/solvers/routing/test_routing \
	tests/solvers/schedule/test_schedule \
	tests/solvers/sensors/test_sensors \
	tests/solvers/shared_air/test_allowance \
	tests/solvers/shared_air/test_exact \
	tests/solvers/shared_air/test_improve \
	tests/solvers/shared_air/test_state
libtestsupport_a_SOURCES += \
	tests/solvers/cells/trial.c tests/solvers/cells/trial.h \
	tests/solvers/prediction/crossroads.h \
	tests/solvers/routing/field.c tests/solvers/routing/field.h \
	tests/solvers/shared_air/airs.c tests/solvers/shared_air/airs.h

relay_layout_sources = tests/solvers/routing/layout.c tests/solvers/routing/layout.h
tests_solvers_routing_test_routing_SOURCES = tests/solvers/routing/test_routing.c \
	$(relay_layout_sources)
