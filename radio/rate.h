/* What a link carries at a given SINR. */
#ifndef CW_RADIO_RATE_H
#define CW_RADIO_RATE_H

#include <math.h>

/* Shannon's capacity. It keeps its digits at an SINR far below 1. */
static inline double cw_shannon_bps(double width_hz, double sinr)
{
    return width_hz * (sinr < 0.0625 ? log1p(sinr) / M_LN2 : log2(1 + sinr));
}

/* The chance that every bit of a packet arrives, under non-coherent frequency-shift keying. */
static inline double cw_fsk_packet_chance(double snr, double bits)
{
    return exp(bits * log1p(-exp(-snr / 2) / 2));
}

#endif
