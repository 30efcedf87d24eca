/* Relays on a map, and what they would gossip. */
#ifndef CW_TESTS_SOLVERS_ROUTING_LAYOUT_H
#define CW_TESTS_SOLVERS_ROUTING_LAYOUT_H

#include "common/random.h"
#include "solvers/routing/routing.h"

struct layout {
    uint32_t count;
    struct cw_point *places;
    struct cw_routing_node *nodes;
    struct cw_heard_power *heard; /* node n's list starts at n * count */
    struct cw_route *routes;
};

/* Everyone hears everyone, and may use links that meet the threshold against noise. There are no
 * gateways and no loads yet. */
struct layout layout_at(const struct cw_backhaul *backhaul, const struct cw_point *places,
                        uint32_t count);

/* A square grid, each relay up to 30% of the spacing out of place in x and in y. */
struct layout layout_grid(const struct cw_backhaul *backhaul, uint32_t side, double spacing_m,
                          struct cw_random *random);

void layout_free(struct layout *layout);

#endif
