libnode_a_SOURCES += \
	node/cell/joint.c node/cell/joint.h \
	node/cell/role.c \
	node/cell/sections.c node/cell/sections.h \
	node/cell/station.c node/cell/station.h \
	node/cell/turns.c node/cell/turns.h \
	node/cell/views.c node/cell/views.h
nodist_libnode_a_SOURCES += node/cell/cell.pb-c.c node/cell/cell.pb-c.h
protos += node/cell/cell.proto
node/cell/cell.pb-c.h: node/cell/cell.pb-c.c
