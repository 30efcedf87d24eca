libcommon_a_SOURCES += \
	common/schema/builder.c common/schema/builder.h \
	common/schema/dialect.c common/schema/dialect.h \
	common/schema/document.c common/schema/document.h \
	common/schema/list.c \
	common/schema/map.c \
	common/schema/number.c \
	common/schema/override.c \
	common/schema/place.c common/schema/place.h \
	common/schema/schema.h \
	common/schema/word.c \
	common/schema/wording.c common/schema/wording.h
