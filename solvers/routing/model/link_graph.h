/* The model that the backhaul's problems share: directed links, the SINR of links that are on air
 * together, and their conflicts. It rests on received powers alone, which gossip can tell. */
#ifndef CW_SOLVERS_ROUTING_MODEL_LINK_GRAPH_H
#define CW_SOLVERS_ROUTING_MODEL_LINK_GRAPH_H

#include "common/index.h"
#include "common/memory.h"
#include "solvers/routing/model/settings.h"
#include "solvers/routing/routing.h"

/* Its signal meets the SINR threshold against noise alone. */
struct cw_net_link {
    uint32_t from, to;
    double signal_w;     /* as the receiver reports it, or else as the sender hears the receiver */
    double margin_w;     /* the interference that it can bear: signal / threshold - noise */
    double capacity_bps; /* with no interference */
};

/* Nodes and links count from 0. */
struct cw_net {
    struct cw_backhaul radio;
    struct cw_net_settings settings;
    uint32_t node_count, link_count;
    /* Sound copies: `load_bps` is the node's demand, 0 at a gateway, `heard` ascends by node, and
     * `usable` marks the links. */
    struct cw_routing_node *nodes;
    uint32_t *hops;            /* by node, the fewest links to a gateway, or CW_NONE */
    struct cw_net_link *links; /* by sender, then receiver */
    uint32_t *first_out;       /* node i sends on links first_out[i] to before first_out[i + 1] */
    uint32_t *incoming;        /* links by receiver, */
    uint32_t *first_in;        /* and where each node's start, likewise */
};

/* Borrows nothing, and ignores entries that make no sense. A node keeps `links_per_node` of its
 * links: for half of them the strongest that lead nearer a gateway, and then the strongest left.
 * A user is a node that nobody may take as a next hop. A demand is raised to 1e-5 of the greatest.
 */
struct cw_net cw_net_make(const struct cw_backhaul *radio, const struct cw_net_settings *settings,
                          const struct cw_routing_node *nodes, uint32_t node_count);
void cw_net_free(struct cw_net *net);

/* The mean power that `hearer` receives from `sender`; 0 if it reports none. */
double cw_net_power_w(const struct cw_net *net, uint32_t sender, uint32_t hearer);

/* CW_NONE if there is no such link. */
uint32_t cw_net_find_link(const struct cw_net *net, uint32_t from, uint32_t to);

/* Whether traffic on its way to a gateway could use the link. */
bool cw_net_is_uplink(const struct cw_net *net, uint32_t link);

/* The demand that routing can serve: 0 if the node reaches no gateway. */
double cw_net_demand_bps(const struct cw_net *net, uint32_t node);

/* What a link carries at this SINR, by the setting `rate`. */
double cw_net_capacity_bps(const struct cw_net *net, double sinr);

/* The power that a sender delivers at `range` times the distance at which it can be received. */
double cw_net_power_at_range_w(const struct cw_net *net, double range);

/* Such links are never on air together: a radio does one thing at a time. */
static inline bool cw_net_share_node(const struct cw_net_link *a, const struct cw_net_link *b)
{
    return a->from == b->from || a->from == b->to || a->to == b->from || a->to == b->to;
}

/* The weighted conflict graph: the share of the victim's margin that the other link takes. It is
 * infinite if they share a node. Links can be on air together if each one's weights add up to at
 * most 1. */
double cw_net_conflict(const struct cw_net *net, uint32_t other, uint32_t victim);

/* The SINR of `link` while the `count` links of `active` are on air; it may be one of them. */
double cw_net_sinr(const struct cw_net *net, uint32_t link, const uint32_t *active, size_t count);

#endif
