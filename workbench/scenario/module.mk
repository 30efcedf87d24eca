libworkbench_a_SOURCES += workbench/scenario/load.c workbench/scenario/load.h
