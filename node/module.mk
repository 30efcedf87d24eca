libnode_a_SOURCES += \
	node/action.c node/action.h \
	node/agent.c node/agent.h \
	node/impairment.c node/impairment.h \
	node/role.h \
	node/settings.c node/settings.h

include node/cell/module.mk
include node/cluster/module.mk
include node/config/module.mk
include node/cover/module.mk
include node/ctl/module.mk
include node/daemon/module.mk
include node/gateway/module.mk
include node/relay/module.mk
