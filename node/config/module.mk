libnode_a_SOURCES += \
	node/config/config.c node/config/config.h \
	node/config/keys.c node/config/keys.h
