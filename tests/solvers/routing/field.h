/* Random networks for the backhaul's tests, with the ground truth that their link state hides. */
#ifndef CW_TESTS_SOLVERS_ROUTING_FIELD_H
#define CW_TESTS_SOLVERS_ROUTING_FIELD_H

#include "common/random.h"
#include "solvers/routing/routing.h"
#include "tests/support/unit.h"

enum {
    FIELD_MAX_NODES = 40
};

extern const struct cw_backhaul field_radio;

/* Node 0 is a gateway, and with an odd seed node 1 is too. */
struct field {
    uint64_t seed;
    struct cw_random random;
    double power_w[FIELD_MAX_NODES][FIELD_MAX_NODES]; /* by sender and hearer */
    struct cw_heard_power heard[FIELD_MAX_NODES][FIELD_MAX_NODES];
    struct cw_routing_node nodes[FIELD_MAX_NODES];
    struct cw_link_graph graph;
};

/* Each node stands within `step_m` of an earlier one; a relay reaches 1,013 m. */
struct field *field_new(uint64_t seed, uint32_t node_count, double step_m,
                        struct cw_link_settings settings);
void field_free(struct field *field);

struct cw_flows field_route(const struct field *field, const char *name);

/* Fails unless flow is conserved, and paths are simple, end at gateways and add up to the flows. */
void field_check_flows(const struct field *field, const struct cw_flows *flows);

struct field_paths {
    CW_LIST(struct cw_route_path) all;
};

/* Every simple path from the node to the first gateway that it meets. */
struct field_paths field_list_paths(const struct cw_link_graph *graph, uint32_t node);
void field_paths_free(struct field_paths *paths);

/* The optimum, which there must be. */
double field_optimum(const struct cw_lp *lp);

#endif
