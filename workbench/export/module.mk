libworkbench_a_SOURCES += \
	workbench/export/config_bundles.c workbench/export/config_bundles.h \
	workbench/export/gains.c workbench/export/gains.h \
	workbench/export/hosts.c workbench/export/hosts.h \
	workbench/export/image.c workbench/export/image.h \
	workbench/export/libraries.c workbench/export/libraries.h
