libemulator_a_SOURCES += \
	emulator/scenario/trace/csv.c \
	emulator/scenario/trace/draft.c emulator/scenario/trace/draft.h \
	emulator/scenario/trace/gpx.c \
	emulator/scenario/trace/leg.h \
	emulator/scenario/trace/moment.c emulator/scenario/trace/moment.h \
	emulator/scenario/trace/ns2.c emulator/scenario/trace/ns2.h \
	emulator/scenario/trace/ns2_play.c \
	emulator/scenario/trace/projection.c emulator/scenario/trace/projection.h \
	emulator/scenario/trace/relays.c \
	emulator/scenario/trace/table.c emulator/scenario/trace/table.h \
	emulator/scenario/trace/time_column.c emulator/scenario/trace/time_column.h \
	emulator/scenario/trace/trace.c emulator/scenario/trace/trace.h
