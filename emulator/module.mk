libemulator_a_SOURCES += \
	emulator/cells_json.c emulator/cells_json.h \
	emulator/json.c emulator/json.h \
	emulator/picture.c emulator/picture.h emulator/picture_svg.c \
	emulator/solve/problem.c emulator/solve/problem.h

check_PROGRAMS += tests/emulator/test_picture
