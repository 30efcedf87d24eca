libemulator_a_SOURCES += \
	emulator/scenario/casting.h \
	emulator/scenario/generator.c emulator/scenario/generator.h \
	emulator/scenario/incidents.c \
	emulator/scenario/links.c \
	emulator/scenario/loader.h \
	emulator/scenario/mobility.c \
	emulator/scenario/paths.c \
	emulator/scenario/population.c \
	emulator/scenario/scenario.c emulator/scenario/scenario.h \
	emulator/scenario/section.c emulator/scenario/section.h \
	emulator/scenario/warnings.c

check_PROGRAMS += tests/emulator/scenario/test_scenario
script_tests += tests/emulator/cli/test_check.py
script_tests += tests/emulator/scenario/test_crowds.py
