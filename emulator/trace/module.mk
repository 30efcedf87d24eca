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
