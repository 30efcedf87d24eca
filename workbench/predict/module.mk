libworkbench_a_SOURCES += \
	workbench/predict/baselines.c workbench/predict/baselines.h \
	workbench/predict/layout.c workbench/predict/layout.h \
	workbench/predict/replay.c workbench/predict/replay.h \
	workbench/predict/score.c workbench/predict/score.h
