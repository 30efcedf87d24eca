libnode_a_SOURCES += \
	node/roles/cell/control.c node/roles/cell/control.h \
	node/roles/cell/joint.c node/roles/cell/joint.h \
	node/roles/cell/role.c node/roles/cell/role.h \
	node/roles/cell/sections.c node/roles/cell/sections.h \
	node/roles/cell/settings.c \
	node/roles/cell/solve.c node/roles/cell/solve.h \
	node/roles/cell/station.c node/roles/cell/station.h \
	node/roles/cell/turns.c node/roles/cell/turns.h \
	node/roles/cell/views.c node/roles/cell/views.h
nodist_libnode_a_SOURCES += node/roles/cell/cell.pb-c.c node/roles/cell/cell.pb-c.h
protos += node/roles/cell/cell.proto
node/roles/cell/cell.pb-c.h: node/roles/cell/cell.pb-c.c

include node/roles/cell/dispatch/module.mk
include node/roles/cell/shared/module.mk
