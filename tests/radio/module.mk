check_PROGRAMS += tests/radio/test_radio
