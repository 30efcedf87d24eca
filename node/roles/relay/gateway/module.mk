libnode_a_SOURCES += \
	node/roles/relay/gateway/backups.c \
	node/roles/relay/gateway/dispatch.c node/roles/relay/gateway/dispatch.h \
	node/roles/relay/gateway/plan.c node/roles/relay/gateway/plan.h \
	node/roles/relay/gateway/role.c \
	node/roles/relay/gateway/slots.c \
	node/roles/relay/gateway/survey.c node/roles/relay/gateway/survey.h
