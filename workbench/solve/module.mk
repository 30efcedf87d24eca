libworkbench_a_SOURCES += \
	workbench/solve/cover.c \
	workbench/solve/problem.c workbench/solve/problem.h \
	workbench/solve/watchdog.c workbench/solve/watchdog.h

include workbench/solve/alignment/module.mk
include workbench/solve/assignment/module.mk
include workbench/solve/cells/module.mk
include workbench/solve/cluster/module.mk
include workbench/solve/fairness/module.mk
include workbench/solve/flow/module.mk
include workbench/solve/frames/module.mk
include workbench/solve/relays/module.mk
include workbench/solve/routing/module.mk
include workbench/solve/sensors/module.mk
include workbench/solve/subcarriers/module.mk
