libnode_a_SOURCES += \
	node/roles/cluster/band.c node/roles/cluster/band.h \
	node/roles/cluster/formation.c node/roles/cluster/formation.h \
	node/roles/cluster/head.c node/roles/cluster/head.h \
	node/roles/cluster/loads.c node/roles/cluster/loads.h \
	node/roles/cluster/loan.c node/roles/cluster/loan.h \
	node/roles/cluster/member.c node/roles/cluster/member.h \
	node/roles/cluster/moves.c node/roles/cluster/moves.h \
	node/roles/cluster/role.c node/roles/cluster/role.h \
	node/roles/cluster/seats.c node/roles/cluster/seats.h \
	node/roles/cluster/settings.c node/roles/cluster/settings.h \
	node/roles/cluster/shares.c node/roles/cluster/shares.h \
	node/roles/cluster/timetable.c node/roles/cluster/timetable.h
nodist_libnode_a_SOURCES += node/roles/cluster/cluster.pb-c.c node/roles/cluster/cluster.pb-c.h
protos += node/roles/cluster/cluster.proto
node/roles/cluster/cluster.pb-c.h: node/roles/cluster/cluster.pb-c.c
