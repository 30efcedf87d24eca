libnode_a_SOURCES += node/cover/role.c node/cover/settings.h
libemulator_a_SOURCES += emulator/cover/scene.c
