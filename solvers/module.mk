libsolvers_a_SOURCES += solvers/deadline.h

include solvers/alignment/module.mk
include solvers/assignment/module.mk
include solvers/cells/module.mk
include solvers/cluster/module.mk
include solvers/cover/module.mk
include solvers/fairness/module.mk
include solvers/flow/module.mk
include solvers/lp/module.mk
include solvers/multipath/module.mk
include solvers/prediction/module.mk
include solvers/relay_sites/module.mk
include solvers/routing/module.mk
include solvers/schedule/module.mk
include solvers/sensors/module.mk
include solvers/shared_air/module.mk
include solvers/subcarriers/module.mk
