libradio_a_SOURCES += \
	radio/backhaul.c radio/backhaul.h \
	radio/spectrum.c radio/spectrum.h
