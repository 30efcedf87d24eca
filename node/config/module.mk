libnode_a_SOURCES += \
	node/config/address.c node/config/address.h \
	node/config/config.c node/config/config.h \
	node/config/impairment.c node/config/impairment.h \
	node/config/keypair.c node/config/keypair.h \
	node/config/keys.c node/config/keys.h \
	node/config/measured.c node/config/measured.h \
	node/config/reading.c node/config/reading.h \
	node/config/services.c node/config/services.h \
	node/config/spectrum.c node/config/spectrum.h
