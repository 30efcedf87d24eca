#include "radio/relay_channel.h"

#include <math.h>

/* Where what the relay can decode, a * theta, meets what the subscriber can,
 * b + c + 2 sqrt((1 - theta) b c). Taken from the second, it keeps its digits when theta is tiny.
 */
static double cooperative_snr(struct cw_relay_channel channel)
{
    double a = channel.station_relay, b = channel.station_subscriber, c = channel.relay_subscriber;
    if (a <= b + c)
        return a;
    double coherent = sqrt(b) * sqrt(c);
    return b + c + 2 * coherent * (sqrt(a - b) * sqrt(a - c) - coherent) / a;
}

double cw_relay_power_split(struct cw_relay_channel channel)
{
    return fmin(1, cooperative_snr(channel) / channel.station_relay);
}

double cw_relay_efficiency(struct cw_relay_channel channel, enum cw_relaying relaying)
{
    double snr = channel.station_subscriber;
    if (relaying == CW_RELAYING_COOPERATIVE)
        snr = cooperative_snr(channel);
    else if (relaying == CW_RELAYING_NON_COOPERATIVE)
        snr = fmin(channel.station_relay, channel.relay_subscriber / (1 + snr));
    return 0.5 * log1p(snr) / M_LN2;
}
