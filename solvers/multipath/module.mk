libsolvers_a_SOURCES += \
	solvers/multipath/carrier_sense.c solvers/multipath/carrier_sense.h \
	solvers/multipath/channel_graph.c solvers/multipath/channel_graph.h \
	solvers/multipath/channels.c \
	solvers/multipath/delivery.c \
	solvers/multipath/disjoint.c \
	solvers/multipath/metric.c \
	solvers/multipath/multipath.c solvers/multipath/multipath.h

include solvers/multipath/baselines/module.mk
