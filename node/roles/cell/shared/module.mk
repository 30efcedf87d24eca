libnode_a_SOURCES += \
	node/roles/cell/shared/control.c node/roles/cell/shared/control.h \
	node/roles/cell/shared/moves.c node/roles/cell/shared/moves.h \
	node/roles/cell/shared/neighbourhood.c node/roles/cell/shared/neighbourhood.h \
	node/roles/cell/shared/peers.c node/roles/cell/shared/peers.h \
	node/roles/cell/shared/places.c node/roles/cell/shared/places.h \
	node/roles/cell/shared/profile.c node/roles/cell/shared/profile.h \
	node/roles/cell/shared/reading.c node/roles/cell/shared/reading.h \
	node/roles/cell/shared/role.c node/roles/cell/shared/role.h \
	node/roles/cell/shared/search.c node/roles/cell/shared/search.h \
	node/roles/cell/shared/sections.c node/roles/cell/shared/sections.h \
	node/roles/cell/shared/service.c node/roles/cell/shared/service.h \
	node/roles/cell/shared/station.c node/roles/cell/shared/station.h
nodist_libnode_a_SOURCES += \
	node/roles/cell/shared/shared.pb-c.c node/roles/cell/shared/shared.pb-c.h
protos += node/roles/cell/shared/shared.proto
node/roles/cell/shared/shared.pb-c.h: node/roles/cell/shared/shared.pb-c.c
