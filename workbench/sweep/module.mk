libworkbench_a_SOURCES += \
	workbench/sweep/axes.c workbench/sweep/axes.h \
	workbench/sweep/curves.c workbench/sweep/curves.h \
	workbench/sweep/identity.c workbench/sweep/identity.h \
	workbench/sweep/pool.c workbench/sweep/pool.h \
	workbench/sweep/progress.c workbench/sweep/progress.h \
	workbench/sweep/results.c workbench/sweep/results.h \
	workbench/sweep/run.c workbench/sweep/run.h \
	workbench/sweep/slurm.c workbench/sweep/slurm.h \
	workbench/sweep/store.c workbench/sweep/store.h \
	workbench/sweep/summary.c workbench/sweep/summary.h \
	workbench/sweep/summary_print.c \
	workbench/sweep/sweep.c workbench/sweep/sweep.h \
	workbench/sweep/table.c workbench/sweep/table.h

# Joined in this order, so main.js comes last.
sweep_page = \
	workbench/report/page/page.css \
	workbench/report/page/dom.js \
	workbench/report/page/format.js \
	workbench/report/page/axis.js \
	workbench/report/page/table.js \
	workbench/report/page/tooltip.js \
	workbench/report/page/page.html \
	workbench/report/sweep/sweep.css \
	workbench/report/sweep/summary.js \
	workbench/report/sweep/scales.js \
	workbench/report/sweep/plot.js \
	workbench/report/sweep/curves.js \
	workbench/report/sweep/main.js
EXTRA_DIST += $(sweep_page)
BUILT_SOURCES += workbench/sweep/page.inc
workbench/sweep/page.inc: workbench/report/embed.sh workbench/sweep/module.mk $(sweep_page)
	$(AM_V_GEN)$(MKDIR_P) workbench/sweep && \
	$(SHELL) $(srcdir)/workbench/report/embed.sh $(srcdir) $(sweep_page) >$@.tmp && mv $@.tmp $@
workbench/sweep/results.$(OBJEXT): workbench/sweep/page.inc
