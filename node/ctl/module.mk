bin_PROGRAMS += cellweavectl
cellweavectl_SOURCES = node/ctl/main.c \
	node/ctl/client.c node/ctl/client.h \
	node/ctl/text.c node/ctl/text.h \
	node/ctl/verbs.c node/ctl/verbs.h
cellweavectl_LDADD = $(cellweaved_LDADD)
