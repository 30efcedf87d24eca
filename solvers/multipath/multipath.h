/* Two link-disjoint paths for every node, and fair shares on them (the thesis's chapter 5). */
#ifndef CW_SOLVERS_MULTIPATH_MULTIPATH_H
#define CW_SOLVERS_MULTIPATH_MULTIPATH_H

#include "solvers/multipath/carrier_sense.h"

/* What a link's cost is made from. */
struct cw_metric_input {
    const struct cw_link_graph *graph;
    const struct cw_link_quality *quality;
    double transmissions, time_ms; /* expected for a packet, against noise alone: ETX and ETT */
    double least_time_ms;          /* of any link */
    double ratio, back_ratio;      /* SINR over SNR, of data and of acknowledgements */
};

struct cw_link_metric {
    double (*cost)(const struct cw_metric_input *link);
    bool charges_relays; /* the settings `switch_cost` and `stay_cost` apply */
};

extern const struct cw_link_metric cw_ri3m; /* the thesis's own; baselines/ has the others */

/* A path costs its links, and at each relay on the way `stay_cost` if it leaves on the channel that
 * it came on, or else `switch_cost`. */
struct cw_metric {
    const uint32_t *channel; /* by link */
    double *costs;           /* by link */
    double switch_cost, stay_cost;
};

/* Interference and load are those of every demand on its fastest path. The caller frees `costs`. */
struct cw_metric cw_metric_make(const struct cw_link_graph *graph, const uint32_t *channel,
                                const struct cw_link_metric *link_metric);

double cw_metric_cost(const struct cw_metric *metric, const struct cw_route_path *path);

/* Fills in, for every node, two paths that share no link, the cheaper first; or its cheapest path,
 * if there is no such pair. They may end at different gateways. The pair is the cheapest of all if
 * `stay_cost` is at most twice `switch_cost`. */
void cw_find_disjoint_paths(const struct cw_link_graph *graph, const struct cw_metric *metric,
                            struct cw_route_paths *paths);

/* Paths that carry no traffic have no capacities. */
void cw_multipath_route(const struct cw_routing_request *request,
                        const struct cw_link_metric *link_metric, struct cw_flows *flows);

#endif
