/* The `cluster` section: the links of one cluster and their gains, for `solve cluster`. */
#ifndef CW_WORKBENCH_SOLVE_CLUSTER_SECTION_H
#define CW_WORKBENCH_SOLVE_CLUSTER_SECTION_H

#include "common/id.h"
#include "solvers/cluster/schedule.h"

struct cw_cluster_entry {
    char id[CW_ID_SIZE];
    char from[CW_ID_SIZE], to[CW_ID_SIZE]; /* may be empty */
    CW_LIST(double) gain_to_noise_per_w;
    struct cw_cluster_link link;
};

struct cw_cluster {
    CW_LIST(struct cw_cluster_entry) entries;
    uint32_t utility;
    struct cw_cluster_problem problem; /* complete but for `links`, which are in the entries */
};

#endif
