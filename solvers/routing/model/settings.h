/* The choices that routes, schedules and fair shares leave open. docs/reference/keys.md lists their
 * keys.
 */
#ifndef CW_SOLVERS_ROUTING_MODEL_SETTINGS_H
#define CW_SOLVERS_ROUTING_MODEL_SETTINGS_H

#include <stdint.h>

enum {
    CW_MAX_LINK_CHANNELS = 64,
    CW_MAX_LINK_SUBCARRIERS = 2048,
};

enum cw_link_rate {
    CW_RATE_SHANNON, /* a link carries the capacity at its own SINR */
    CW_RATE_FIXED,   /* or at most that at the threshold, like the emulator's packets */
};

enum cw_flow_objective {
    CW_OBJECTIVE_CONCURRENT, /* the greatest multiple of every demand at once */
    CW_OBJECTIVE_SUM,        /* the most traffic, each source sending at most its demand */
};

enum cw_allocation {
    CW_ALLOCATION_LMX,
    CW_ALLOCATION_MAX_MIN,    /* only the smallest share is raised */
    CW_ALLOCATION_THROUGHPUT, /* the most traffic within the demands, however unfair */
};

struct cw_link_settings {
    uint32_t rate;           /* a cw_link_rate */
    uint32_t links_per_node; /* at least 2 */
    /* How far a sender interferes, as multiples of how far it can be received: in the thesis's
     * "reality check", and in the protocol model. */
    double interference_range, protocol_range;
    uint32_t objective; /* a cw_flow_objective */
    double epsilon;
    uint32_t subcarriers; /* that MCF-ROPT divides the band into */
    uint32_t channels;    /* of schedules and multipath, each as wide as the band */
    /* What a relay costs that forwards on another channel, and on the one that it received on. */
    double switch_cost, stay_cost;
    uint32_t allocation; /* a cw_allocation */
    double period_s;     /* a frame carries the traffic of this long */
    double effort;       /* scales every limit on work */
};

extern const struct cw_link_settings cw_link_defaults;

#endif
