script_tests += tests/released/test_stored.py
test_helpers += \
	tests/released/check.sh \
	tests/released/commits \
	tests/released/compare.py \
	tests/released/write.sh

EXTRA_DIST += tests/released/1
