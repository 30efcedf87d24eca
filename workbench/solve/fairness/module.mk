libworkbench_a_SOURCES += \
	workbench/solve/fairness/fairness.c \
	workbench/solve/fairness/json.c workbench/solve/fairness/json.h
