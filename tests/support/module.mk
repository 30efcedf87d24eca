libtestsupport_a_SOURCES += \
	tests/support/scratch.c tests/support/scratch.h \
	tests/support/unit.h
test_helpers += \
	tests/support/caller.py \
	tests/support/controlled.py \
	tests/support/crowd.py \
	tests/support/daemons.py \
	tests/support/emulation.py \
	tests/support/history.py \
	tests/support/isolated.py \
	tests/support/programs.py \
	tests/support/tap.py \
	tests/support/triangle.py
