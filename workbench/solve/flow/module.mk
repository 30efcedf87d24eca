libworkbench_a_SOURCES += \
	workbench/solve/flow/decimal.c workbench/solve/flow/decimal.h \
	workbench/solve/flow/dimacs.c workbench/solve/flow/dimacs.h \
	workbench/solve/flow/flow.c \
	workbench/solve/flow/lines.c workbench/solve/flow/lines.h \
	workbench/solve/flow/picture.c workbench/solve/flow/picture.h
