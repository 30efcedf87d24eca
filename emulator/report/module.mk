libemulator_a_SOURCES += \
	emulator/report/bound.c emulator/report/bound.h \
	emulator/report/folder.c emulator/report/folder.h \
	emulator/report/history.c emulator/report/history.h \
	emulator/report/report.c emulator/report/report.h \
	emulator/report/track.c emulator/report/track.h

# Joined in this order, so main.js comes last.
report_page = \
	emulator/report/page/page.html \
	emulator/report/page/page.css \
	emulator/report/page/chart.css \
	emulator/report/page/map/map.css \
	emulator/report/page/dom.js \
	emulator/report/page/format.js \
	emulator/report/page/run.js \
	emulator/report/page/clock.js \
	emulator/report/page/history.js \
	emulator/report/page/world.js \
	emulator/report/page/table.js \
	emulator/report/page/tooltip.js \
	emulator/report/page/axis.js \
	emulator/report/page/chart.js \
	emulator/report/page/map/camera.js \
	emulator/report/page/map/symbols.js \
	emulator/report/page/map/draw.js \
	emulator/report/page/map/gestures.js \
	emulator/report/page/map/inspect.js \
	emulator/report/page/map/legend.js \
	emulator/report/page/map/player.js \
	emulator/report/page/roles/view.js \
	emulator/report/page/roles/settling.js \
	emulator/report/page/roles/relay.js \
	emulator/report/page/roles/cover.js \
	emulator/report/page/roles/cluster.js \
	$(role_pages) \
	emulator/report/page/roles/roles.js \
	emulator/report/page/sections/headline.js \
	emulator/report/page/sections/safety.js \
	emulator/report/page/sections/map.js \
	emulator/report/page/sections/timeline.js \
	emulator/report/page/sections/events.js \
	emulator/report/page/sections/traffic.js \
	emulator/report/page/sections/load.js \
	emulator/report/page/sections/settings.js \
	emulator/report/page/main.js
EXTRA_DIST += emulator/report/embed.sh $(report_page)
BUILT_SOURCES += emulator/report/page.inc

emulator/report/page.inc: emulator/report/embed.sh emulator/report/module.mk $(report_page)
	$(AM_V_GEN)$(MKDIR_P) emulator/report && \
	$(SHELL) $(srcdir)/emulator/report/embed.sh $(srcdir) $(report_page) >$@.tmp && mv $@.tmp $@
emulator/report/report.$(OBJEXT): emulator/report/page.inc

check_PROGRAMS += \
	tests/emulator/report/test_bound \
	tests/emulator/report/test_report \
	tests/emulator/report/test_track
script_tests += tests/emulator/report/test_page.py tests/emulator/report/test_replay.py
EXTRA_DIST += \
	tests/emulator/report/browser.py \
	tests/emulator/report/pages.py \
	tests/emulator/report/runs.py

# The tests of the page run this program, which is not a test itself.
EXTRA_PROGRAMS += tests/emulator/report/render
tests/emulator/report/test_page.log tests/emulator/report/test_replay.log: \
	tests/emulator/report/render$(EXEEXT)
