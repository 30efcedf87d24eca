libemulator_a_SOURCES += \
	emulator/cover/audit.c emulator/cover/audit.h \
	emulator/cover/casting.c \
	emulator/cover/ground.c emulator/cover/ground.h \
	emulator/cover/replay.c emulator/cover/replay.h \
	emulator/cover/scene.c \
	emulator/cover/score.c emulator/cover/score.h

role_pages += emulator/report/page/roles/cover_area.js emulator/report/page/roles/cover.css

script_tests += \
	tests/emulator/cover/test_area.py \
	tests/emulator/cover/test_run.py
EXTRA_DIST += tests/emulator/cover/fleet.py
