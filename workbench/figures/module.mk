libworkbench_a_SOURCES += \
	workbench/figures/picture.c workbench/figures/picture.h \
	workbench/figures/plot.c workbench/figures/plot.h \
	workbench/figures/svg.c
