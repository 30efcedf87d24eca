libworkbench_a_SOURCES += \
	workbench/solve/alignment.c \
	workbench/solve/alignment_output.c workbench/solve/alignment_output.h \
	workbench/solve/assignment.c \
	workbench/solve/assignment_matrix.c workbench/solve/assignment_matrix.h \
	workbench/solve/backhaul.c workbench/solve/backhaul.h \
	workbench/solve/backhaul_picture.c \
	workbench/solve/cells.c \
	workbench/solve/cells_picture.c workbench/solve/cells_picture.h \
	workbench/solve/cluster.c \
	workbench/solve/cover.c \
	workbench/solve/fairness.c \
	workbench/solve/fairness_json.c workbench/solve/fairness_json.h \
	workbench/solve/flow.c \
	workbench/solve/flow_decimal.c workbench/solve/flow_decimal.h \
	workbench/solve/flow_dimacs.c workbench/solve/flow_dimacs.h \
	workbench/solve/flow_lines.c workbench/solve/flow_lines.h \
	workbench/solve/flow_picture.c workbench/solve/flow_picture.h \
	workbench/solve/frames.c \
	workbench/solve/multipath.c \
	workbench/solve/problem.c workbench/solve/problem.h \
	workbench/solve/relays.c \
	workbench/solve/relays_output.c workbench/solve/relays_output.h \
	workbench/solve/routes.c \
	workbench/solve/schedule.c \
	workbench/solve/sensors.c \
	workbench/solve/sensors_output.c workbench/solve/sensors_output.h \
	workbench/solve/subcarriers.c \
	workbench/solve/subcarriers_world.c workbench/solve/subcarriers_world.h \
	workbench/solve/watchdog.c workbench/solve/watchdog.h

problems = assignment cells fairness flow cover relays sensors cluster frames subcarriers \
	routes schedule multipath alignment
BUILT_SOURCES += workbench/solve/problems.inc
workbench/solve/problems.inc: Makefile
	@$(MKDIR_P) $(@D) && for name in $(problems); do echo "CW_PROBLEM($$name)"; done >$@
