/* Interference adds up: a receiver hears the noise and the sum of all other transmitters. */
#ifndef CW_RADIO_INTERFERENCE_H
#define CW_RADIO_INTERFERENCE_H

#include "radio/propagation.h"

/* One receiver. Start it with the wanted signal and the noise, and add each interferer. */
struct cw_reception {
    double signal_w;
    double unwanted_w; /* noise and interference */
};

static inline void cw_reception_add(struct cw_reception *reception, double interferer_w)
{
    reception->unwanted_w += interferer_w;
}

static inline double cw_reception_sinr(struct cw_reception reception)
{
    return reception.signal_w / reception.unwanted_w;
}

static inline bool cw_reception_meets(struct cw_reception reception, double least_sinr)
{
    return reception.signal_w >= least_sinr * reception.unwanted_w;
}

/* Interference in parts of a limit, rounded up and capped at the whole. Whole numbers add up alike
 * in any order, so a running sum does not drift as transmitters come and go. */
typedef int64_t cw_interference_share;
#define CW_INTERFERENCE_LIMIT ((cw_interference_share)1 << 40)

static inline cw_interference_share cw_interference_share_of(double received_w, double limit_w)
{
    double part = received_w / limit_w;
    return part < 1 ? (cw_interference_share)(part * (double)CW_INTERFERENCE_LIMIT) + 1
                    : CW_INTERFERENCE_LIMIT;
}

struct cw_transmitter {
    struct cw_terminal from;
    double power_w;
    uint32_t link; /* whose signal it sends, or CW_NONE if it only interferes */
};

/* The power that arrives at `receiver` from all these but the one at position `skipped`. */
double cw_interference_w(const struct cw_propagation *propagation,
                         const struct cw_transmitter *transmitters, size_t count, size_t skipped,
                         struct cw_terminal receiver);

/* Of up to this many transmitters, every one is summed. With more, under a power law, distant
 * groups count as one each, and an SINR's denominator is right to within CW_SINR_TOLERANCE. */
enum {
    CW_SINR_EXACT_TRANSMITTERS = 512
};
#define CW_SINR_TOLERANCE 0.01

/* Sets the SINR of every link among the transmitters of one channel, which it reorders.
 * `receivers` and `sinrs` go by link. */
void cw_channel_sinrs(const struct cw_propagation *propagation, double noise_w,
                      struct cw_transmitter *transmitters, size_t count,
                      const struct cw_terminal *receivers, double *sinrs);

#endif
