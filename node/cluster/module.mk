libnode_a_SOURCES += \
	node/cluster/band.c node/cluster/band.h \
	node/cluster/formation.c node/cluster/formation.h \
	node/cluster/head.c node/cluster/head.h \
	node/cluster/keeper.c node/cluster/keeper.h \
	node/cluster/loads.c node/cluster/loads.h \
	node/cluster/member.c node/cluster/member.h \
	node/cluster/moves.c node/cluster/moves.h \
	node/cluster/role.c \
	node/cluster/seats.c node/cluster/seats.h \
	node/cluster/settings.c node/cluster/settings.h \
	node/cluster/shares.c node/cluster/shares.h \
	node/cluster/timetable.c node/cluster/timetable.h
nodist_libnode_a_SOURCES += node/cluster/cluster.pb-c.c node/cluster/cluster.pb-c.h
protos += node/cluster/cluster.proto
node/cluster/cluster.pb-c.h: node/cluster/cluster.pb-c.c
