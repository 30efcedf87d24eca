libnode_a_SOURCES += \
	node/ctl/control.c node/ctl/control.h \
	node/ctl/counters.c node/ctl/counters.h \
	node/ctl/feed.c node/ctl/feed.h \
	node/ctl/metrics.c node/ctl/metrics.h \
	node/ctl/reading.c node/ctl/reading.h \
	node/ctl/request.c node/ctl/request.h \
	node/ctl/server.c node/ctl/server.h \
	node/ctl/tables.c node/ctl/tables.h

bin_PROGRAMS += cellweavectl
cellweavectl_SOURCES = node/ctl/main.c \
	node/ctl/client.c node/ctl/client.h \
	node/ctl/text.c node/ctl/text.h \
	node/ctl/verbs.c node/ctl/verbs.h
cellweavectl_LDADD = $(cellweaved_LDADD)
