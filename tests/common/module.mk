check_PROGRAMS += \
	tests/common/input/test_csv \
	tests/common/input/test_text \
	tests/common/schema/test_schema \
	tests/common/test_error \
	tests/common/test_graph \
	tests/common/test_heap \
	tests/common/test_id \
	tests/common/test_index \
	tests/common/test_json_writer \
	tests/common/test_kdtree \
	tests/common/test_memory \
	tests/common/test_number \
	tests/common/test_output \
	tests/common/test_random
