libworkbench_a_SOURCES += \
	workbench/cli/check.c \
	workbench/cli/command.c workbench/cli/command.h \
	workbench/cli/convert.c \
	workbench/cli/export.c \
	workbench/cli/import.c \
	workbench/cli/keygen.c \
	workbench/cli/main.c \
	workbench/cli/predict.c \
	workbench/cli/run.c \
	workbench/cli/solve.c \
	workbench/cli/sweep.c \
	workbench/cli/sweep_options.c workbench/cli/sweep_options.h

bin_PROGRAMS += cellweave
cellweave_SOURCES = workbench/cli/main.c
cellweave_LDADD = $(LAYERS) $(PRODUCT_LIBS)

commands = run check solve predict keygen import convert sweep export
BUILT_SOURCES += workbench/cli/commands.inc
workbench/cli/commands.inc: Makefile
	@$(MKDIR_P) $(@D) && for name in $(commands); do echo "CW_COMMAND($$name)"; done >$@
