libnode_a_SOURCES += \
	node/relay/model.c node/relay/model.h node/relay/model_ranges.h node/relay/model_traveller.c
nodist_libnode_a_SOURCES += node/relay/model.pb-c.c node/relay/model.pb-c.h
EXTRA_DIST += node/relay/model.proto
node/relay/model.pb-c.h: node/relay/model.pb-c.c

check_PROGRAMS += tests/node/relay/test_model
