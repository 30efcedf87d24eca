commands += sweep
libemulator_a_SOURCES += \
	emulator/cli/sweep.c \
	emulator/cli/sweep_options.c emulator/cli/sweep_options.h \
	emulator/picture_plot.c emulator/picture_plot.h \
	emulator/report/template.c emulator/report/template.h \
	emulator/sweep/axes.c emulator/sweep/axes.h \
	emulator/sweep/csv.c emulator/sweep/csv.h \
	emulator/sweep/curves.c emulator/sweep/curves.h \
	emulator/sweep/identity.c emulator/sweep/identity.h \
	emulator/sweep/pool.c emulator/sweep/pool.h \
	emulator/sweep/progress.c emulator/sweep/progress.h \
	emulator/sweep/results.c emulator/sweep/results.h \
	emulator/sweep/slurm.c emulator/sweep/slurm.h \
	emulator/sweep/store.c emulator/sweep/store.h \
	emulator/sweep/summary.c emulator/sweep/summary.h emulator/sweep/summary_print.c \
	emulator/sweep/sweep.c emulator/sweep/sweep.h \
	emulator/sweep/table.c emulator/sweep/table.h \
	emulator/sweep/trial.c emulator/sweep/trial.h

# Joined in this order, so main.js comes last.
sweep_page = \
	emulator/report/page/page.css \
	emulator/report/page/dom.js \
	emulator/report/page/format.js \
	emulator/report/page/axis.js \
	emulator/report/page/table.js \
	emulator/report/page/tooltip.js \
	emulator/report/sweep/page.html \
	emulator/report/sweep/sweep.css \
	emulator/report/sweep/summary.js \
	emulator/report/sweep/scales.js \
	emulator/report/sweep/plot.js \
	emulator/report/sweep/curves.js \
	emulator/report/sweep/main.js
EXTRA_DIST += $(sweep_page)
BUILT_SOURCES += emulator/sweep/page.inc

emulator/sweep/page.inc: emulator/report/embed.sh emulator/sweep/module.mk $(sweep_page)
	$(AM_V_GEN)$(MKDIR_P) emulator/sweep && \
	$(SHELL) $(srcdir)/emulator/report/embed.sh $(srcdir) $(sweep_page) >$@.tmp && mv $@.tmp $@
emulator/sweep/results.$(OBJEXT): emulator/sweep/page.inc

script_tests += \
	tests/emulator/sweep/test_page.py \
	tests/emulator/sweep/test_resuming.py \
	tests/emulator/sweep/test_shards.py \
	tests/emulator/sweep/test_tables.py
EXTRA_DIST += tests/emulator/sweep/sweeping.py tests/emulator/sweep/slurm.sh
