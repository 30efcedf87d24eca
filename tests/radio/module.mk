check_PROGRAMS += \
	tests/radio/test_air_of_network \
	tests/radio/test_hearing \
	tests/radio/test_radio
script_tests += tests/radio/test_propagation.py

EXTRA_DIST += tests/radio/ns3_loss.cc
