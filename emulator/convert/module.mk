libemulator_a_SOURCES += \
	emulator/cli/convert.c \
	emulator/convert/atlas.c emulator/convert/atlas.h \
	emulator/convert/formats.c \
	emulator/convert/making.h \
	emulator/convert/results.c

commands += convert

script_tests += tests/emulator/convert/test_convert.py
