libsolvers_a_SOURCES += \
	solvers/prediction/cues.c solvers/prediction/cues.h \
	solvers/prediction/forecast.c solvers/prediction/forecast.h \
	solvers/prediction/gait.c solvers/prediction/gait.h \
	solvers/prediction/geometry.c solvers/prediction/geometry.h \
	solvers/prediction/hsmm.c solvers/prediction/hsmm.h \
	solvers/prediction/hsmm_learn.c \
	solvers/prediction/hsmm_viterbi.c \
	solvers/prediction/predictor.c solvers/prediction/predictor.h \
	solvers/prediction/samples.c \
	solvers/prediction/user_history.c solvers/prediction/user_history.h \
	solvers/prediction/weights.c solvers/prediction/weights.h
