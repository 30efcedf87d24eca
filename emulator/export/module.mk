commands += export
sections += hosts
libemulator_a_SOURCES += \
	emulator/cli/export.c \
	emulator/export/bundles.c emulator/export/bundles.h \
	emulator/export/image.c emulator/export/image.h \
	emulator/export/keyfile.c emulator/export/keyfile.h \
	emulator/export/libraries.c emulator/export/libraries.h \
	emulator/export/tar.c emulator/export/tar.h \
	emulator/scenario/hosts.c emulator/scenario/hosts.h

script_tests += tests/emulator/export/test_export.py tests/emulator/export/test_image.py
