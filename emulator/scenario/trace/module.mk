libemulator_a_SOURCES += \
	emulator/scenario/trace/builder.c emulator/scenario/trace/builder.h \
	emulator/scenario/trace/csv.c \
	emulator/scenario/trace/datetime.c emulator/scenario/trace/datetime.h \
	emulator/scenario/trace/gpx.c \
	emulator/scenario/trace/leg.h \
	emulator/scenario/trace/ns2.c emulator/scenario/trace/ns2.h \
	emulator/scenario/trace/ns2_play.c \
	emulator/scenario/trace/projection.c emulator/scenario/trace/projection.h \
	emulator/scenario/trace/relays.c \
	emulator/scenario/trace/table.c emulator/scenario/trace/table.h \
	emulator/scenario/trace/time_column.c emulator/scenario/trace/time_column.h \
	emulator/scenario/trace/trace.c emulator/scenario/trace/trace.h
