libworkbench_a_SOURCES += workbench/solve/fairness/fairness.c
