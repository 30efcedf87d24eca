libworkbench_a_SOURCES += \
	workbench/export/host_folders.c workbench/export/host_folders.h \
	workbench/export/image.c workbench/export/image.h \
	workbench/export/keyfile.c workbench/export/keyfile.h \
	workbench/export/libraries.c workbench/export/libraries.h \
	workbench/export/tar.c workbench/export/tar.h
