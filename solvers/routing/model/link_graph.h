/* The model that routing, scheduling and multipath share: directed links, the SINR of links that
 * are on air together, and their conflicts. It rests on received powers alone. */
#ifndef CW_SOLVERS_ROUTING_MODEL_LINK_GRAPH_H
#define CW_SOLVERS_ROUTING_MODEL_LINK_GRAPH_H

#include "common/graph.h"
#include "solvers/routing/model/routes.h"
#include "solvers/routing/model/settings.h"

struct cw_radio_link {
    uint32_t from, to;
    double signal_w;     /* as the receiver reports it, or else as the sender hears the receiver */
    double margin_w;     /* the interference that it can bear: signal / threshold - noise */
    double capacity_bps; /* with no interference */
};

/* Nodes and links count from 0. */
struct cw_link_graph {
    struct cw_backhaul radio;
    struct cw_link_settings settings;
    uint32_t node_count, link_count;
    struct cw_routing_node *nodes; /* copies, in which `heard` is valid and ascends by node */
    uint32_t *hops;                /* by node, the fewest links to a gateway, or CW_NONE */
    struct cw_radio_link *links;   /* by sender */
    uint32_t *first_out;      /* node i sends on links first_out[i] to before first_out[i + 1] */
    struct cw_graph incoming; /* the links, followed backwards */
};

/* for (CW_EACH_LINK_FROM(link, graph, node)) */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define CW_EACH_LINK_FROM(link, graph, node)                                                       \
    uint32_t link = (graph)->first_out[node];                                                      \
    link < (graph)->first_out[(node) + 1];                                                         \
    link++
/* NOLINTEND(bugprone-macro-parentheses) */

/* The graph for planning, of the links that meet the SINR threshold against noise alone. It borrows
 * nothing, and ignores entries that make no sense. A node keeps `links_per_node` of its links, in
 * the order of their receivers: for half of them the strongest that lead nearer a gateway, and then
 * the strongest left. `usable` then marks those. A user is a node that nobody may take as a next
 * hop. `load_bps` is the demand: 0 at a gateway, and otherwise 0 or at least 1e-5 of the greatest.
 */
struct cw_link_graph cw_link_graph_make(const struct cw_backhaul *radio,
                                        const struct cw_link_settings *settings,
                                        const struct cw_routing_node *nodes, uint32_t node_count);

/* The graph for a traffic model, which judges weak links for itself and needs no settings, `hops`
 * or capacities. A node keeps its strongest links, the strongest first, and the first link of its
 * path of least 1 / SNR. */
struct cw_link_graph cw_link_graph_make_strongest(const struct cw_backhaul *radio,
                                                  const struct cw_routing_node *nodes,
                                                  uint32_t node_count);
void cw_link_graph_free(struct cw_link_graph *graph);

/* A cost in whole millionths, from 1 to CW_MAX_LINK_COST, so that sums are exact. */
#define CW_MAX_LINK_COST INT64_C(1000000000)
int64_t cw_whole_link_cost(double cost);

/* The mean power that `hearer` receives from `sender`; 0 if it reports none. */
double cw_heard_power_w(const struct cw_link_graph *graph, uint32_t sender, uint32_t hearer);

/* CW_NONE if there is no such link. */
uint32_t cw_link_between(const struct cw_link_graph *graph, uint32_t from, uint32_t to);

/* Whether traffic on its way to a gateway could use the link. */
bool cw_is_uplink(const struct cw_link_graph *graph, uint32_t link);

/* The demand that routing can serve: 0 if the node reaches no gateway. */
double cw_demand_bps(const struct cw_link_graph *graph, uint32_t node);

/* What a link carries at this SINR, by the setting `rate`. */
double cw_link_capacity_bps(const struct cw_link_graph *graph, double sinr);

/* The power that a sender delivers at `range` times the distance at which it can be received. */
double cw_power_at_range_w(const struct cw_link_graph *graph, double range);

/* Such links are never on air together: a radio does one thing at a time. */
static inline bool cw_links_share_node(const struct cw_radio_link *a, const struct cw_radio_link *b)
{
    return a->from == b->from || a->from == b->to || a->to == b->from || a->to == b->to;
}

/* The weighted conflict graph: the share of the victim's margin that the other link takes. It is
 * infinite if they share a node. Links can be on air together if each one's weights add up to at
 * most 1. */
double cw_link_conflict(const struct cw_link_graph *graph, uint32_t other, uint32_t victim);

/* The SINR of `link` while the `count` links of `active` are on air; it may be one of them. */
double cw_link_sinr(const struct cw_link_graph *graph, uint32_t link, const uint32_t *active,
                    size_t count);

#endif
