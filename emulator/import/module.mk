libemulator_a_SOURCES += \
	emulator/cli/import.c \
	emulator/import/cells.c \
	emulator/import/connect.c \
	emulator/import/costing.c \
	emulator/import/csv.c \
	emulator/import/geojson.c \
	emulator/import/graph.c \
	emulator/import/import.c emulator/import/import.h \
	emulator/import/layout.c \
	emulator/import/loose.c \
	emulator/import/parts.c emulator/import/parts.h \
	emulator/import/reader.h \
	emulator/import/sift.c \
	emulator/import/steps.h \
	emulator/import/summary.c \
	emulator/import/inventory.c emulator/import/inventory.h \
	emulator/import/write.c \
	emulator/scenario/geography.c emulator/scenario/geography.h

commands += import
sections += geography
script_tests += tests/emulator/import/test_import.py

include emulator/convert/module.mk
