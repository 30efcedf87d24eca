libnode_a_SOURCES += node/ctl/verbs.c node/ctl/verbs.h

bin_PROGRAMS += cellweavectl
cellweavectl_SOURCES = node/ctl/main.c \
	node/ctl/client.c node/ctl/client.h \
	node/ctl/text.c node/ctl/text.h
cellweavectl_LDADD = $(cellweaved_LDADD)
