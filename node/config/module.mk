libnode_a_SOURCES += \
	node/config/config.c node/config/config.h \
	node/config/keys.c node/config/keys.h

check_PROGRAMS += tests/node/config/test_config
