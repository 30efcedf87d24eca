libworkbench_a_SOURCES += \
	workbench/solve/cluster.c \
	workbench/solve/cover.c \
	workbench/solve/frames.c \
	workbench/solve/problem.c workbench/solve/problem.h \
	workbench/solve/watchdog.c workbench/solve/watchdog.h

problems = assignment cells fairness flow cover relays sensors cluster frames subcarriers \
	routes schedule multipath alignment
BUILT_SOURCES += workbench/solve/problems.inc
workbench/solve/problems.inc: Makefile
	@$(MKDIR_P) $(@D) && for name in $(problems); do echo "CW_PROBLEM($$name)"; done >$@

include workbench/solve/alignment/module.mk
include workbench/solve/assignment/module.mk
include workbench/solve/backhaul/module.mk
include workbench/solve/cells/module.mk
include workbench/solve/fairness/module.mk
include workbench/solve/flow/module.mk
include workbench/solve/relays/module.mk
include workbench/solve/sensors/module.mk
include workbench/solve/subcarriers/module.mk
