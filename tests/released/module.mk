EXTRA_DIST += tests/released/1 tests/released/check.sh tests/released/commits \
	tests/released/compare.py tests/released/write.sh tests/packaging/roles.py
script_tests += tests/released/test_stored.py
