libworkbench_a_SOURCES += \
	workbench/convert/builder.h \
	workbench/convert/features.c workbench/convert/features.h \
	workbench/convert/formats.c \
	workbench/convert/results.c
