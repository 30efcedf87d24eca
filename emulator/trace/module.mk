libemulator_a_SOURCES += \
	emulator/trace/csv.c \
	emulator/trace/draft.c emulator/trace/draft.h \
	emulator/trace/gpx.c \
	emulator/trace/leg.h \
	emulator/trace/moment.c emulator/trace/moment.h \
	emulator/trace/ns2.c emulator/trace/ns2.h \
	emulator/trace/ns2_play.c \
	emulator/trace/projection.c emulator/trace/projection.h \
	emulator/trace/relays.c \
	emulator/trace/table.c emulator/trace/table.h \
	emulator/trace/time_column.c emulator/trace/time_column.h \
	emulator/trace/trace.c emulator/trace/trace.h

AM_CPPFLAGS += $(WORKBENCH_CFLAGS)
PRODUCT_LIBS += $(WORKBENCH_LIBS)

check_PROGRAMS += tests/emulator/trace/test_csv tests/emulator/trace/test_gpx \
	tests/emulator/trace/test_ns2 tests/emulator/trace/test_times
EXTRA_DIST += tests/emulator/trace/reading.h
