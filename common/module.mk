libcommon_a_SOURCES += \
	common/error.c common/error.h \
	common/grid.c common/grid.h \
	common/heap.c common/heap.h \
	common/id.c common/id.h \
	common/index.c common/index.h \
	common/kdtree.c common/kdtree.h \
	common/memory.c common/memory.h \
	common/output.c common/output.h \
	common/point.h \
	common/random.c common/random.h \
	common/system.c common/system.h \
	common/time.h

check_PROGRAMS += \
	tests/common/test_error \
	tests/common/test_grid \
	tests/common/test_heap \
	tests/common/test_id \
	tests/common/test_index \
	tests/common/test_kdtree \
	tests/common/test_memory \
	tests/common/test_output \
	tests/common/test_random
