libnode_a_SOURCES += \
	node/core/action.c node/core/action.h \
	node/core/agent.c node/core/agent.h \
	node/core/role.c node/core/role.h \
	node/core/settings.h
