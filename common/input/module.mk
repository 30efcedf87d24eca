libcommon_a_SOURCES += \
	common/input/csv.c common/input/csv.h \
	common/input/delimiter.c common/input/delimiter.h \
	common/input/text.c common/input/text.h
