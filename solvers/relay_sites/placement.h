/* Where to put a cell's relays, and how to share its band, for the highest capacity that meets
 * every subscriber's demand (Lin et al.). See docs/reference/solve/placement.md. */
#ifndef CW_SOLVERS_RELAY_SITES_PLACEMENT_H
#define CW_SOLVERS_RELAY_SITES_PLACEMENT_H

#include "common/id.h"
#include "common/memory.h"
#include "common/point.h"
#include "radio/relay_channel.h"
#include "solvers/relay_sites/median.h"

enum {
    CW_PLACEMENT_MAX_PLACES = 100000,  /* candidates, and subscribers */
    CW_PLACEMENT_MAX_PAIRS = 10000000, /* the two multiplied */
};

struct cw_placement_place {
    char id[CW_ID_SIZE];
    struct cw_point at;
    double demand_bps; /* of a subscriber */
};

typedef CW_LIST(struct cw_placement_place) cw_placement_places;

struct cw_placement {
    uint32_t relays; /* from 1 to the number of candidates */
    double bandwidth_hz, station_power_w, relay_power_w, noise_w, path_loss_exponent;
    uint32_t relaying; /* a cw_relaying */
    struct cw_point station;
    cw_placement_places candidates, subscribers;
};

struct cw_relay_channel cw_placement_channel(const struct cw_placement *placement, uint32_t site,
                                             uint32_t subscriber);

/* Every pair of a site and a subscriber. It borrows the placement. */
struct cw_placement_table {
    const struct cw_placement *placement;
    double *needs_hz;         /* [site * subscribers + subscriber] */
    double *top_efficiencies; /* by site, over the subscribers */
    uint32_t *best_sites;     /* by subscriber */
    double least_needed_hz;   /* with a relay at every site */
    double upper_bound_bps;   /* the paper's eq. 24; 0 if even that band is too narrow */
};

void cw_placement_table_init(struct cw_placement_table *table,
                             const struct cw_placement *placement);
void cw_placement_table_free(struct cw_placement_table *table);

struct cw_placement_share {
    uint32_t site;
    double efficiency, bandwidth_hz;
};

/* The best use of some sites. Its figures still keep the rules when rounded to 15 digits. */
struct cw_placement_plan {
    struct cw_placement_share *shares; /* by subscriber; the caller frees them */
    double needed_hz;                  /* for the demands alone */
    bool is_feasible;                  /* if not, each share is what its demand needs */
    double capacity_bps;               /* 0 unless feasible */
};

struct cw_placement_plan cw_placement_allocate(const struct cw_placement *placement,
                                               const uint32_t *sites, enum cw_relaying relaying);

struct cw_placement_answer {
    uint32_t *sites;        /* one for each relay; the caller frees them */
    double bound_bps;       /* no plan has more capacity; 0 if there is none */
    double least_needed_hz; /* no sites meet the demands with less */
    bool is_optimal;        /* the most capacity, or with no plan the least bandwidth needed */
    bool is_cut_short;
    uint64_t nodes;
};

typedef struct cw_placement_answer cw_placement_solver(const struct cw_placement_table *table,
                                                       struct cw_deadline deadline);

cw_placement_solver cw_placement_heuristic; /* the paper's algorithm 1 */
cw_placement_solver cw_placement_exact;

#endif
