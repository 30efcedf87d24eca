libemulator_a_SOURCES += \
	emulator/scenario/gains.c emulator/scenario/gains.h \
	emulator/scenario/generator.c emulator/scenario/generator.h \
	emulator/scenario/geography.c emulator/scenario/geography.h \
	emulator/scenario/incidents.c \
	emulator/scenario/layout.c \
	emulator/scenario/links.c \
	emulator/scenario/loader.c emulator/scenario/loader.h \
	emulator/scenario/mobility.c \
	emulator/scenario/model.c \
	emulator/scenario/movement.c emulator/scenario/movement.h \
	emulator/scenario/paths.c \
	emulator/scenario/population.c \
	emulator/scenario/propagation.c \
	emulator/scenario/rules.h \
	emulator/scenario/scenario.c emulator/scenario/scenario.h \
	emulator/scenario/section.c emulator/scenario/section.h \
	emulator/scenario/site_keys.c \
	emulator/scenario/unheeded.c \
	emulator/scenario/warnings.c

include emulator/scenario/trace/module.mk
