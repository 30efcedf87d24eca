libemulator_a_SOURCES += \
	emulator/cli/check.c \
	emulator/cli/command.c emulator/cli/command.h \
	emulator/cli/keygen.c \
	emulator/cli/run.c \
	emulator/cli/solve.c

bin_PROGRAMS += cellweave
cellweave_SOURCES = emulator/cli/main.c
cellweave_LDADD = $(LAYERS) $(PRODUCT_LIBS)
