libnode_a_SOURCES += \
	node/cover/fleet.c node/cover/fleet.h \
	node/cover/keys.c \
	node/cover/posts.c node/cover/posts.h \
	node/cover/role.c \
	node/cover/search.c node/cover/search.h \
	node/cover/sections.c node/cover/sections.h \
	node/cover/settings.h
nodist_libnode_a_SOURCES += node/cover/cover.pb-c.c node/cover/cover.pb-c.h
protos += node/cover/cover.proto
node/cover/cover.pb-c.h: node/cover/cover.pb-c.c
