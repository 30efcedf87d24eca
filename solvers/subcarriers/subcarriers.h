/* Subcarriers, power and slots for the uplink of a cell with relays (Thulasiraman's chapter 3).
 * Each node sends on one link, towards the station. A cell is a subcarrier in a slot, and links
 * that are far enough apart may share one. */
#ifndef CW_SOLVERS_SUBCARRIERS_H
#define CW_SOLVERS_SUBCARRIERS_H

#include "common/index.h"
#include "common/memory.h"
#include "common/point.h"
#include "solvers/deadline.h"

enum {
    CW_UPLINK_MAX_NODES = 1000,
    CW_UPLINK_MAX_SLOTS = 64,
    CW_UPLINK_MAX_CELLS = 20480,
    CW_UPLINK_MAX_REUSE = 32,
};

struct cw_uplink_node {
    struct cw_point at;
    uint32_t receiver; /* an earlier node; unused in the station */
    double max_power_w;
    double share; /* its rate is to be in proportion to this, which is above 0 */
};

struct cw_uplink {
    const struct cw_uplink_node *nodes; /* the station first */
    uint32_t node_count, subcarriers, slots;
    uint32_t lambda_max; /* the most links on one cell */
    double subcarrier_width_hz, noise_w;
    double total_power_w; /* of all nodes in a slot */
    double least_sinr,
        most_bits;       /* of a cell in use; more than `most_bits` per hertz is of no use */
    const bool *is_near; /* by two nodes: whether one's sending disturbs the other */
    bool is_strict; /* rates keep their proportions also when only the weakest link is at its limit
                     */

    /* By receiver, then sender, then subcarrier. NULL for a node that receives nothing. */
    const double *const *gains;
};

struct cw_uplink_use {
    uint32_t node, slot, subcarrier;
    double power_w, sinr;
};

struct cw_uplink_plan {
    CW_LIST(struct cw_uplink_use) uses; /* by slot, then subcarrier */
    double *rates_bps;                  /* by node: the mean over the slots */
    bool has_stopped;                   /* the deadline came before all cells were offered */
};

enum cw_uplink_scheme {
    CW_UPLINK_RASP, /* water-filling after each choice, and reuse */
    CW_UPLINK_RHEE, /* flat power, and no reuse */
    CW_UPLINK_SHEN, /* Rhee's cells, then the best powers for them */
};

/* Every use meets `least_sinr`, whatever the deadline. */
struct cw_uplink_plan cw_uplink_solve(const struct cw_uplink *uplink, enum cw_uplink_scheme scheme,
                                      struct cw_deadline deadline);
void cw_uplink_plan_free(struct cw_uplink_plan *plan);

static inline double cw_uplink_gain(const struct cw_uplink *uplink, uint32_t sender,
                                    uint32_t receiver, uint32_t subcarrier)
{
    return uplink->gains[receiver][(size_t)sender * uplink->subcarriers + subcarrier];
}

#endif
