libtestsupport_a_SOURCES += tests/support/scratch.c tests/support/scratch.h tests/support/unit.h
EXTRA_DIST += tests/support/tap.py tests/support/programs.py tests/support/history.py \
	tests/support/triangle.py

check_PROGRAMS += tests/campaign/campaign
tests_campaign_campaign_SOURCES = \
	tests/campaign/campaign.c tests/campaign/schedule.c tests/campaign/schedule.h \
	tests/campaign/cell.c tests/campaign/cluster.c tests/campaign/cover.c tests/campaign/relay.c

EXTRA_DIST += tests/campaign/planted.sh
planted-bugs: all
	$(MAKE) $(AM_MAKEFLAGS) tests/campaign/campaign
	@SOURCE='$(srcdir)' COMPILE='$(CC) $(AM_CPPFLAGS) $(AM_CFLAGS) $(CFLAGS)' \
		LINK='$(CC) $(AM_CFLAGS) $(CFLAGS)' \
		OBJECTS='$(tests_campaign_campaign_OBJECTS) $(LAYERS) $(PRODUCT_LIBS) $(LIBS)' \
		$(srcdir)/tests/campaign/planted.sh
.PHONY: planted-bugs
