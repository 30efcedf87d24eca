libemulator_a_SOURCES += \
	emulator/scenario/alignment.c emulator/scenario/alignment.h \
	emulator/scenario/casting.h \
	emulator/scenario/cluster.c emulator/scenario/cluster.h \
	emulator/scenario/deployment.c \
	emulator/scenario/disaster.c emulator/scenario/disaster.h \
	emulator/scenario/frames.c \
	emulator/scenario/generator.c emulator/scenario/generator.h \
	emulator/scenario/geography.c emulator/scenario/geography.h \
	emulator/scenario/hosts.c emulator/scenario/hosts.h \
	emulator/scenario/incidents.c \
	emulator/scenario/links.c \
	emulator/scenario/loader.h \
	emulator/scenario/mobility.c \
	emulator/scenario/movement.c emulator/scenario/movement.h \
	emulator/scenario/paths.c \
	emulator/scenario/placement.c \
	emulator/scenario/planning.c emulator/scenario/planning.h \
	emulator/scenario/population.c \
	emulator/scenario/scenario.c emulator/scenario/scenario.h \
	emulator/scenario/section.c emulator/scenario/section.h \
	emulator/scenario/sensors.c \
	emulator/scenario/subcarriers.c emulator/scenario/subcarriers.h \
	emulator/scenario/warnings.c

# The top-level keys that have a file of their own: see section.h.
sections = disaster placement sensors cluster frames subcarriers planning alignment \
	cluster_traffic container geography hosts
BUILT_SOURCES += emulator/scenario/sections.inc
emulator/scenario/sections.inc: Makefile
	@$(MKDIR_P) $(@D) && for name in $(sections); do echo "CW_SECTION($$name)"; done >$@

include emulator/scenario/trace/module.mk
