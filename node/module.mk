libnode_a_SOURCES += \
	node/action.c node/action.h \
	node/agent.c node/agent.h \
	node/cell/joint.c node/cell/joint.h \
	node/cell/role.c \
	node/cell/station.c node/cell/station.h \
	node/cell/turns.c node/cell/turns.h \
	node/cell/sections.c node/cell/sections.h \
	node/cell/views.c node/cell/views.h \
	node/impairment.c node/impairment.h \
	node/role.h \
	node/settings.c node/settings.h
nodist_libnode_a_SOURCES += node/cell/cell.pb-c.c node/cell/cell.pb-c.h
BUILT_SOURCES += $(nodist_libnode_a_SOURCES)
EXTRA_DIST += node/cell/cell.proto
node/cell/cell.pb-c.h: node/cell/cell.pb-c.c

libtestsupport_a_SOURCES += tests/node/fixture.c tests/node/fixture.h
check_PROGRAMS += tests/node/test_claims tests/node/test_membership tests/node/test_naming tests/node/test_signs
