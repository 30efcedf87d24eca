libemulator_a_SOURCES += \
	emulator/scenario/generator.c emulator/scenario/generator.h \
	emulator/scenario/geography.c emulator/scenario/geography.h \
	emulator/scenario/incidents.c \
	emulator/scenario/links.c \
	emulator/scenario/loader.h \
	emulator/scenario/mobility.c \
	emulator/scenario/movement.c emulator/scenario/movement.h \
	emulator/scenario/paths.c \
	emulator/scenario/population.c \
	emulator/scenario/rules.h \
	emulator/scenario/scenario.c emulator/scenario/scenario.h \
	emulator/scenario/section.c emulator/scenario/section.h \
	emulator/scenario/warnings.c

# The top-level keys that have a file of their own: see section.h.
sections = disaster placement sensors cluster frames subcarriers planning alignment \
	cluster_traffic container geography hosts
BUILT_SOURCES += emulator/scenario/sections.inc
emulator/scenario/sections.inc: Makefile
	@$(MKDIR_P) $(@D) && for name in $(sections); do echo "CW_SECTION($$name)"; done >$@

include emulator/scenario/trace/module.mk
