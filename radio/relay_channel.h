/* The three-node relay channel of Lin et al., section 3.2. */
#ifndef CW_RADIO_RELAY_CHANNEL_H
#define CW_RADIO_RELAY_CHANNEL_H

enum cw_relaying {
    CW_RELAYING_COOPERATIVE,     /* decode and forward; the subscriber combines both signals */
    CW_RELAYING_NON_COOPERATIVE, /* the station's signal interferes with the relay's */
    CW_RELAYING_DIRECT,          /* the relay stays silent */
    CW_RELAYINGS,
};

/* Signal-to-noise ratios at full power, all more than 0. */
struct cw_relay_channel {
    double station_relay, station_subscriber, relay_subscriber;
};

/* The best share of the station's power for new data, the paper's theta. The rest reinforces what
 * the relay sends. */
double cw_relay_power_split(struct cw_relay_channel channel);

/* In bit/s per hertz. */
double cw_relay_efficiency(struct cw_relay_channel channel, enum cw_relaying relaying);

#endif
