/* The carrier-sense model of the thesis's chapter 5. A link has one channel for both directions.
 * It takes turns with the links on that channel of which either of its ends hears either end,
 * within `interference_range`. The others there are hidden, and interfere for as long as they are
 * on air. */
#ifndef CW_SOLVERS_MULTIPATH_CARRIER_SENSE_H
#define CW_SOLVERS_MULTIPATH_CARRIER_SENSE_H

#include "solvers/routing/max_flow/limits.h"

/* By link, counting from 0, so that few links near each other share one. The caller frees them. */
uint32_t *cw_assign_link_channels(const struct cw_link_graph *graph);

struct cw_link_quality {
    double snr, back_snr; /* of data, and of acknowledgements */
    double sinr, back_sinr;
    double busy;         /* the airtime that it and its contenders ask for, which may pass 1 */
    uint32_t neighbours; /* its ends, and the nodes that either hears */
    double nearby_bps;   /* the capacities of the links on its channel from those nodes */
};

enum cw_crowding {
    CW_AS_OFFERED, /* of the links with flow; the others' qualities stay zeros */
    CW_SATURATED,  /* likewise, with every flow raised until its neighbourhood is always busy */
    CW_ALL_LINKS,  /* as offered */
};

/* By link, under these flows. `channel` is NULL if there is one. The caller frees them. */
struct cw_link_quality *cw_measure_links(const struct cw_link_graph *graph, const uint32_t *channel,
                                         const double *flow_bps, enum cw_crowding crowding);

/* Adds all rows: a link and its contenders are on air at most all the time. */
void cw_limits_fill_contention(struct cw_limits *limits, const uint32_t *channel);

/* The chance that a packet and its acknowledgement both arrive, under Rayleigh fading. */
double cw_exchange_chance(const struct cw_link_graph *graph, double sinr, double back_sinr);

struct cw_delivery {
    double delivery_ratio;
    double delay_ms; /* the mean from source to gateway */
};

/* A formula's estimate for flows that carry just the demands, with retries and queueing. */
struct cw_delivery cw_estimate_delivery(const struct cw_link_graph *graph, const uint32_t *channel,
                                        const double *flow_bps);

#endif
