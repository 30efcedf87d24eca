/* Two link-disjoint paths for every node, and fair shares on them (the thesis's chapter 5). */
#ifndef CW_SOLVERS_MULTIPATH_MULTIPATH_H
#define CW_SOLVERS_MULTIPATH_MULTIPATH_H

#include "solvers/routing/max_flow/max_flow.h"

enum cw_metric_name {
    CW_METRIC_RI3M,
    CW_METRIC_ETX,
    CW_METRIC_ETT,
    CW_METRIC_MIC,
    CW_METRIC_IAWARE,
    CW_METRIC_INX,
};

/* A path costs its links, and at each relay on the way `stay_cost` if it leaves on the channel that
 * it came on, or else `switch_cost`. */
struct cw_metric {
    const uint32_t *channel; /* by link */
    double *costs;           /* by link */
    double switch_cost, stay_cost;
};

/* Interference and load are those of every demand on its fastest path. The caller frees `costs`. */
struct cw_metric cw_metric_make(const struct cw_net *net, const uint32_t *channel,
                                enum cw_metric_name name);

double cw_metric_cost(const struct cw_metric *metric, const struct cw_net_path *path);

/* Fills in, for every node, two paths that share no link, the cheaper first; or its cheapest path,
 * if there is no such pair. They may end at different gateways. The pair is the cheapest of all if
 * `stay_cost` is at most twice `switch_cost`. */
void cw_find_disjoint_paths(const struct cw_net *net, const struct cw_metric *metric,
                            struct cw_net_paths *paths);

/* A row of cw_net_routings, whose variant is a cw_metric_name. Paths that carry no traffic have no
 * capacities. */
void cw_multipath_route(const struct cw_net_request *request, int variant,
                        struct cw_net_flows *flows);

#endif
