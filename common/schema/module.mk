libcommon_a_SOURCES += \
	common/schema/builder.c common/schema/builder.h \
	common/schema/document.c common/schema/document.h \
	common/schema/list.c \
	common/schema/map.c \
	common/schema/number.c \
	common/schema/override.c \
	common/schema/place.c common/schema/place.h \
	common/schema/schema.h \
	common/schema/word.c \
	common/schema/yaml_quirks.c common/schema/yaml_quirks.h

	common/schema/writer.c common/schema/writer.h \
	common/schema/yaml_quirks.c common/schema/yaml_quirks.h
