libnode_a_SOURCES += \
	node/impairment.c node/impairment.h \
	node/settings.c node/settings.h
