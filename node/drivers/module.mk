libnode_a_SOURCES += \
	node/drivers/driver.h \
	node/drivers/drivers.c node/drivers/drivers.h \
	node/drivers/event.c node/drivers/event.h \
	node/drivers/queue.c node/drivers/queue.h

include node/drivers/hook/module.mk
