check_PROGRAMS += \
	tests/radio/test_air_of_network \
	tests/radio/test_radio
