check_PROGRAMS += tests/campaign/campaign
test_helpers += tests/campaign/planted.sh

tests_campaign_campaign_SOURCES = \
	tests/campaign/campaign.c tests/campaign/schedule.c tests/campaign/schedule.h \
	tests/campaign/cell.c tests/campaign/cluster.c tests/campaign/cover.c tests/campaign/relay.c \
	tests/campaign/cell.h tests/campaign/shared_air.c
planted-bugs: all
	$(MAKE) $(AM_MAKEFLAGS) tests/campaign/campaign
	@SOURCE='$(srcdir)' COMPILE='$(CC) $(AM_CPPFLAGS) $(AM_CFLAGS) $(CFLAGS)' \
		LINK='$(CC) $(AM_CFLAGS) $(CFLAGS)' \
		OBJECTS='$(tests_campaign_campaign_OBJECTS) $(LAYERS) $(PRODUCT_LIBS) $(LIBS)' \
		$(srcdir)/tests/campaign/planted.sh
.PHONY: planted-bugs
