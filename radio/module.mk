libradio_a_SOURCES += \
	radio/air_of_network.c radio/air_of_network.h \
	radio/antenna.c radio/antenna.h \
	radio/backhaul.c radio/backhaul.h \
	radio/decibels.c radio/decibels.h \
	radio/fading.c radio/fading.h \
	radio/gain_table.c radio/gain_table.h \
	radio/hearing.c radio/hearing.h \
	radio/interference.c radio/interference.h \
	radio/network.c radio/network.h \
	radio/path_loss.c radio/path_loss.h \
	radio/propagation.c radio/propagation.h \
	radio/quiet_levels.h \
	radio/random_field.c radio/random_field.h \
	radio/rate.h \
	radio/relay_channel.c radio/relay_channel.h \
	radio/sensing.c radio/sensing.h \
	radio/shared_air.c radio/shared_air.h \
	radio/sites.c radio/sites.h \
	radio/spectrum.c radio/spectrum.h
