libcommon_a_SOURCES += \
	common/box.h \
	common/diagnostic.c common/diagnostic.h \
	common/error.c common/error.h \
	common/graph.c common/graph.h \
	common/heap.c common/heap.h \
	common/id.c common/id.h \
	common/index.c common/index.h \
	common/json.c common/json.h \
	common/json_writer.c common/json_writer.h \
	common/kdtree.c common/kdtree.h \
	common/memory.c common/memory.h \
	common/number.c common/number.h \
	common/output.c common/output.h \
	common/point.h \
	common/random.c common/random.h \
	common/shortest_paths.c common/shortest_paths.h \
	common/system.c common/system.h \
	common/time.h \
	common/union_find.c common/union_find.h

include common/input/module.mk
include common/schema/module.mk
