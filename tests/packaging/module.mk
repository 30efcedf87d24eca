script_tests += \
	tests/packaging/test_deployment.py \
	tests/packaging/test_manuals.py
test_helpers += \
	tests/packaging/mixed.py \
	tests/packaging/network.py \
	tests/packaging/roles.py \
	tests/packaging/three_hosts.py
