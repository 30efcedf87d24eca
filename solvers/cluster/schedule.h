/* Scheduling one cluster in power, frequency and time (Cheng and Zhuang). A cell is a subcarrier in
 * a slot, and carries one link at most. A link's rate is its mean over the slots.
 *
 * Nothing here reads a clock or needs lp_solve. The same problem gives the same schedule. */
#ifndef CW_SOLVERS_CLUSTER_SCHEDULE_H
#define CW_SOLVERS_CLUSTER_SCHEDULE_H

#include "common/index.h"
#include "common/memory.h"
#include "common/random.h"
#include "solvers/deadline.h"

enum {
    CW_CLUSTER_MAX_LINKS = 256,
    CW_CLUSTER_MAX_SUBCARRIERS = 2048,
    CW_CLUSTER_MAX_SLOTS = 64,
    CW_CLUSTER_MAX_CELLS = 8192,
};

enum cw_cluster_utility {
    CW_CLUSTER_THROUGHPUT,   /* the sum of the rates */
    CW_CLUSTER_PROPORTIONAL, /* the sum of ln(1 + rate in bit/s) */
};

/* By cw_cluster_utility, and then NULL. */
extern const char *const cw_cluster_utility_names[];

/* Its numbers may be anything finite from 0 up. */
struct cw_cluster_link {
    /* Any numbers that tell nodes apart, or CW_NONE for a node that no other link has. A node does
     * not send and receive in one slot. */
    uint32_t sender, receiver;
    double max_power_w; /* of its sender in a slot; where links disagree, the least holds */
    double min_rate_bps;
    double drop_rate;                  /* when not all demands fit, the highest go first */
    const double *gain_to_noise_per_w; /* by subcarrier; 0 bars the link from it */
};

/* Its sizes are within the limits above, which the caller checks. Any of them may be 0. */
struct cw_cluster_problem {
    const struct cw_cluster_link *links;
    uint32_t link_count, subcarriers, slots;
    double subcarrier_width_hz; /* from 1 to 1e12 */
    double max_subcarrier_bps;  /* the most that modulation carries; 0 for no limit */
    enum cw_cluster_utility utility;

    /* The schedule repeats after this many slots, which bounds a link's wait for its turn. It is
     * ignored unless it divides `slots`. */
    uint32_t period_slots;
    /* A link whose demand does not fit is refused and gets nothing, rather than what is left. */
    bool controls_admission;
    /* Multiplies the work spent before a demand is given up. 0 stands for 1, which suits agents. */
    uint32_t patience;
};

struct cw_cluster_cell {
    uint32_t slot, subcarrier;
    double power_w;
};

/* What one link gets. */
struct cw_cluster_grant {
    CW_LIST(struct cw_cluster_cell) cells; /* by slot, then subcarrier */
    double rate_bps;
    bool is_short; /* of its demand; under admission control, refused */
};

struct cw_cluster_schedule {
    struct cw_cluster_grant *grants; /* by link */
    uint32_t link_count, short_count;
    double throughput_bps, utility;

    /* From `exact` alone, about the schedules that meet the demands of all admitted links. */
    double bound; /* on their utility; NAN if there is none to give */
    bool is_optimal;

    bool is_overloaded; /* it is proven that no schedule meets every demand */
};

/* The paper's four steps and a local search. Its work is bounded by the problem's size. */
struct cw_cluster_schedule cw_cluster_kkt(const struct cw_cluster_problem *problem);

/* The paper's baseline: links pick cells unaware of each other. Cells that collide are left out. */
struct cw_cluster_schedule cw_cluster_random(const struct cw_cluster_problem *problem,
                                             struct cw_random *random);

/* Branch and bound, from the answer of `kkt`. */
struct cw_cluster_schedule cw_cluster_exact(const struct cw_cluster_problem *problem,
                                            struct cw_deadline deadline);

void cw_cluster_schedule_free(struct cw_cluster_schedule *schedule);

#endif
