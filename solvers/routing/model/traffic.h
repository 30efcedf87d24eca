/* The model that routing algorithms share: directed links, the traffic on them, and the mean SINR
 * that follows from that traffic. */
#ifndef CW_SOLVERS_ROUTING_MODEL_TRAFFIC_H
#define CW_SOLVERS_ROUTING_MODEL_TRAFFIC_H

#include "common/memory.h"
#include "solvers/routing/routing.h"

#define CW_NO_LINK UINT32_MAX

enum {
    /* A node keeps this many of its strongest links, and the first link of its best path. */
    CW_LINKS_PER_NODE = 16
};

struct cw_routing_link {
    uint32_t from, to;
    double signal_w; /* as the receiver reports it, or else as the sender hears the receiver */
    double sinr;
    double cost; /* 1 / SINR, unless an algorithm adds to it */
    double flow_bps;
};

struct cw_routing_vertex {
    bool gateway;
    double load_bps;
    double airtime;         /* the share of time that it transmits */
    struct cw_heard *heard; /* the sound entries, by node */
    uint32_t heard_count;
    uint32_t first_out, out_count; /* in `links`, strongest first */
    uint32_t first_in, in_count;   /* in `incoming` */
};

struct cw_routing_graph {
    const struct cw_backhaul *backhaul;
    uint32_t node_count;
    struct cw_routing_vertex *nodes;
    CW_LIST(struct cw_routing_link) links;
    uint32_t *incoming; /* indexes of links, by receiver */
};

/* Starts with no traffic, and with SINR against noise alone. It borrows only `backhaul`. */
struct cw_routing_graph cw_routing_graph_make(const struct cw_backhaul *backhaul,
                                              const struct cw_routing_node *nodes,
                                              uint32_t node_count);
void cw_routing_graph_free(struct cw_routing_graph *graph);

/* The mean power that `hearer` receives from `sender`; 0 if it reports none. */
double cw_routing_power_w(const struct cw_routing_graph *graph, uint32_t sender, uint32_t hearer);

/* Moves each node's airtime by `weight`, from 0 to 1, towards what the links' flows take. */
void cw_routing_blend_airtime(struct cw_routing_graph *graph, double weight);

enum cw_horizon {
    CW_ALL_HEARD,
    CW_TWO_HOPS, /* only nodes within two links of the receiver interfere */
};

/* Sets every link's SINR and cost from the nodes' airtimes and loads. */
void cw_routing_estimate_sinr(struct cw_routing_graph *graph, enum cw_horizon horizon);

/* The cost in millionths, from 1 to CW_MAX_LINK_COST. */
#define CW_MAX_LINK_COST INT64_C(1000000000)
int64_t cw_routing_link_cost(const struct cw_routing_link *link);

/* Every node's cheapest path to a gateway. */
struct cw_paths {
    uint32_t *first_link; /* by node; CW_NO_LINK at a gateway, or with no path */
    uint32_t *order;      /* the gateways and the nodes that reach one, nearest first */
    uint32_t reached;
};

struct cw_paths cw_paths_find(const struct cw_routing_graph *graph);
void cw_paths_free(struct cw_paths *paths);

#endif
