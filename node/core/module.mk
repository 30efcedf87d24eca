libnode_a_SOURCES += \
	node/core/action.c node/core/action.h \
	node/core/agent.c node/core/agent.h \
	node/core/confirmation.c node/core/confirmation.h \
	node/core/facts.c node/core/facts.h \
	node/core/job.c node/core/job.h \
	node/core/memory.c node/core/memory.h \
	node/core/role.c node/core/role.h \
	node/core/settings.h
