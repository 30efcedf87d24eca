libnode_a_SOURCES += \
	node/gateway/backups.c \
	node/gateway/dispatch.c node/gateway/dispatch.h \
	node/gateway/plan.c node/gateway/plan.h \
	node/gateway/role.c \
	node/gateway/slots.c \
	node/gateway/survey.c node/gateway/survey.h
