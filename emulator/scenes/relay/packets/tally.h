/* What became of the packets, counted in constant memory. */
#ifndef CW_EMULATOR_SCENES_RELAY_PACKETS_TALLY_H
#define CW_EMULATOR_SCENES_RELAY_PACKETS_TALLY_H

#include "common/time.h"

enum cw_drop {
    CW_DROP_NO_RELAY,  /* its user was attached to none */
    CW_DROP_NO_ROUTE,  /* at a relay with no next hop */
    CW_DROP_QUEUE,     /* it came to a full queue */
    CW_DROP_RETRIES,   /* every attempt on one hop failed */
    CW_DROP_DEAD_NODE, /* in a node that went down, or last sent to one that was down */
    CW_DROP_LOOPED,    /* it reached more relays than there are nodes */
    CW_DROP_CAUSES,
};

/* "no_relay" and so on, as keys for JSON. */
extern const char *const cw_drop_names[CW_DROP_CAUSES];

enum {
    CW_TIMELINE_STEPS = 128,
    CW_DELAY_BINS_PER_OCTAVE = 64,
    CW_DELAY_BINS = 63 * CW_DELAY_BINS_PER_OCTAVE,
};

struct cw_packets_step {
    uint64_t sent, delivered; /* of the packets made during the step */
};

struct cw_packets_report {
    uint64_t sent; /* the sum of delivered, dropped and in_flight */
    uint64_t delivered, dropped[CW_DROP_CAUSES], in_flight;
    uint64_t transmissions; /* every attempt on every hop */

    /* Of the delivered packets; 0 with none. The percentile is at most 1.1% too high. */
    double mean_delay_s, p95_delay_s;
    double mean_hops; /* counting the user's own */

    cw_time step; /* 1 s, doubled until the timeline reaches the last packet */
    uint32_t step_count;
    struct cw_packets_step timeline[CW_TIMELINE_STEPS];
};

/* All zeros is an empty one. */
struct cw_packets_tally {
    struct cw_packets_report counts;
    double total_delay_s;
    cw_time longest_delay;
    uint64_t total_hops;
    uint64_t delays[CW_DELAY_BINS];
};

void cw_packets_tally_send(struct cw_packets_tally *tally, cw_time made);
void cw_packets_tally_deliver(struct cw_packets_tally *tally, cw_time made, cw_time now,
                              uint32_t hops);
struct cw_packets_report cw_packets_tally_report(const struct cw_packets_tally *tally);

#endif
