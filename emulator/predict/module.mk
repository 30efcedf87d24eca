libemulator_a_SOURCES += \
	emulator/cli/predict.c \
	emulator/predict/baselines.c emulator/predict/baselines.h \
	emulator/predict/layout.c emulator/predict/layout.h \
	emulator/predict/locator.c emulator/predict/locator.h \
	emulator/predict/replay.c emulator/predict/replay.h \
	emulator/predict/rows.c emulator/predict/rows.h \
	emulator/predict/score.c emulator/predict/score.h

EXTRA_PROGRAMS += tests/benchmarks/prediction_fit
tests_benchmarks_prediction_fit_LDADD = $(LAYERS) $(PRODUCT_LIBS)
EXTRA_DIST += tests/benchmarks/prediction.py
EXTRA_PROGRAMS += tests/benchmarks/hmm_examples
tests_benchmarks_hmm_examples_LDADD = $(LAYERS) $(PRODUCT_LIBS)

script_tests += tests/emulator/predict/test_predict.py
