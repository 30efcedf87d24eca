libworkbench_a_SOURCES += workbench/loader/load.c workbench/loader/load.h
