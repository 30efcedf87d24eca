libnode_a_SOURCES += \
	node/roles/cover/fleet.c node/roles/cover/fleet.h \
	node/roles/cover/job.c \
	node/roles/cover/posts.c node/roles/cover/posts.h \
	node/roles/cover/role.c node/roles/cover/role.h \
	node/roles/cover/search.c node/roles/cover/search.h \
	node/roles/cover/sections.c node/roles/cover/sections.h \
	node/roles/cover/settings.c node/roles/cover/settings.h
nodist_libnode_a_SOURCES += node/roles/cover/cover.pb-c.c node/roles/cover/cover.pb-c.h
protos += node/roles/cover/cover.proto
node/roles/cover/cover.pb-c.h: node/roles/cover/cover.pb-c.c
