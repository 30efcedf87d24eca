/* Small random networks, and the rules of the radio model written out again from their definition,
 * sharing no code with the solvers that they judge. */
#ifndef CW_TESTS_SOLVERS_CELLS_TRIAL_H
#define CW_TESTS_SOLVERS_CELLS_TRIAL_H

#include "solvers/cells/central.h"

#define TRIAL_ROUNDING_BPS 1e-3

struct trial_size {
    uint32_t stations, users, channels, levels, primaries;
    double side_m; /* a station reaches about 700 m */
};

/* One seed in four lets a link be received below the threshold of interference. */
struct cw_network trial_network(uint64_t seed, struct trial_size size);
void trial_network_free(struct cw_network *network);

/* 0 if the link is too weak, or a primary forbids it. */
double trial_rate_bps(const struct cw_network *network, struct cw_plan_link link);
bool trial_clash(const struct cw_network *network, struct cw_plan_link a, struct cw_plan_link b);

/* These fail the test if any rule is broken, and return the throughput. */
double trial_judge(const struct cw_network *network, const struct cw_plan *plan);
double trial_judge_central(const struct cw_central *central);

/* By trying everything: the most that the stations with a bit in `movers` can carry beside the
 * links that the others have on the central state, those included. */
double trial_optimum_bps(const struct cw_central *central, uint32_t movers);

/* Puts random links on a central state wherever the rules allow. */
void trial_scatter_links(struct cw_central *central, uint64_t seed);

#endif
