libnode_a_SOURCES += \
	node/drivers/hook/children.c node/drivers/hook/children.h \
	node/drivers/hook/hook.c \
	node/drivers/hook/radio_lock.c node/drivers/hook/radio_lock.h \
	node/drivers/hook/supervisor.c node/drivers/hook/supervisor.h
