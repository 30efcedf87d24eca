libtestsupport_a_SOURCES += tests/support/scratch.c tests/support/scratch.h tests/support/unit.h
EXTRA_DIST += tests/support/tap.py tests/support/programs.py

check_PROGRAMS += tests/campaign/campaign
tests_campaign_campaign_SOURCES = \
	tests/campaign/campaign.c tests/campaign/schedule.c tests/campaign/schedule.h
