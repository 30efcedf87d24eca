libtestsupport_a_SOURCES += tests/support/scratch.c tests/support/scratch.h tests/support/unit.h
EXTRA_DIST += tests/support/tap.py tests/support/programs.py
