libnode_a_SOURCES += node/cluster/role.c node/cluster/settings.h
libemulator_a_SOURCES += emulator/cluster/scene.c
