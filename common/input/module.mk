libcommon_a_SOURCES += \
	common/input/text.c common/input/text.h
