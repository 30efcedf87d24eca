libworkbench_a_SOURCES += \
	workbench/convert/atlas.c workbench/convert/atlas.h \
	workbench/convert/formats.c \
	workbench/convert/making.h \
	workbench/convert/results.c
