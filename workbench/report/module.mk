libworkbench_a_SOURCES += \
	workbench/report/folder.c workbench/report/folder.h \
	workbench/report/history.c workbench/report/history.h \
	workbench/report/report.c workbench/report/report.h \
	workbench/report/template.c workbench/report/template.h \
	workbench/report/track.c workbench/report/track.h

# Joined in this order, so main.js comes last.
report_page = \
	workbench/report/page/page.html \
	workbench/report/page/page.css \
	workbench/report/page/chart.css \
	workbench/report/page/map/map.css \
	workbench/report/page/dom.js \
	workbench/report/page/format.js \
	workbench/report/page/run.js \
	workbench/report/page/clock.js \
	workbench/report/page/history.js \
	workbench/report/page/world.js \
	workbench/report/page/movers.js \
	workbench/report/page/table.js \
	workbench/report/page/tooltip.js \
	workbench/report/page/axis.js \
	workbench/report/page/chart.js \
	workbench/report/page/distribution.js \
	workbench/report/page/map/camera.js \
	workbench/report/page/map/symbols.js \
	workbench/report/page/map/draw.js \
	workbench/report/page/map/gestures.js \
	workbench/report/page/map/inspect.js \
	workbench/report/page/map/legend.js \
	workbench/report/page/map/player.js \
	workbench/report/page/map/view.js \
	workbench/report/page/views/view.js \
	workbench/report/page/views/settling.js \
	$(scene_views) \
	workbench/report/page/views/combined.js \
	workbench/report/page/sections/headline.js \
	workbench/report/page/sections/safety.js \
	workbench/report/page/sections/map.js \
	workbench/report/page/sections/timeline.js \
	workbench/report/page/sections/events.js \
	workbench/report/page/sections/traffic.js \
	workbench/report/page/sections/load.js \
	workbench/report/page/sections/settings.js \
	workbench/report/page/main.js
EXTRA_DIST += workbench/report/embed.sh $(report_page)
BUILT_SOURCES += workbench/report/page.inc
workbench/report/page.inc: workbench/report/embed.sh workbench/report/module.mk $(report_page)
	$(AM_V_GEN)$(MKDIR_P) workbench/report && \
	$(SHELL) $(srcdir)/workbench/report/embed.sh $(srcdir) $(report_page) >$@.tmp && mv $@.tmp $@
workbench/report/report.$(OBJEXT): workbench/report/page.inc
