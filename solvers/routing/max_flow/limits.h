/* What interference allows, as linear limits on airtime: the share of time that a link is on air,
 * which is its flow over its capacity. Every link has a row, whose load may be at most 1. */
#ifndef CW_SOLVERS_ROUTING_MAX_FLOW_LIMITS_H
#define CW_SOLVERS_ROUTING_MAX_FLOW_LIMITS_H

#include "solvers/lp/lp.h"
#include "solvers/routing/model/flows.h"

enum {
    CW_LIMITS_MAX_TERMS = 50000000
};

/* Variables below the number of links are those links' airtimes. After them comes each node's,
 * over all the links that it sends on, which keeps rows short. */
struct cw_limit_term {
    uint32_t variable;
    float factor;
};

struct cw_limits {
    const struct cw_link_graph *graph;
    const double *capacity_bps; /* by link; 0 bars it */
    size_t *starts;             /* link i's row has the terms from starts[i] to starts[i + 1] */
    CW_LIST(struct cw_limit_term) terms;
    double *loads; /* by link, after cw_limits_load */
    double *by_variable;
};

/* Borrows both. The caller then adds the terms of each link in turn, and ends its row. */
struct cw_limits cw_limits_make(const struct cw_link_graph *graph, const double *capacity_bps);
void cw_limits_free(struct cw_limits *limits);

static inline void cw_limits_add(struct cw_limits *limits, uint32_t variable, double factor)
{
    CW_PUSH(limits->terms, (struct cw_limit_term){variable, (float)factor});
}

static inline void cw_limits_end_row(struct cw_limits *limits, uint32_t link)
{
    limits->starts[link + 1] = limits->terms.count;
}

enum cw_interference {
    /* MCFI. Links that share a node count in full, and senders within `interference_range` of the
     * receiver by their weight in the conflict graph, up to 1. */
    CW_WEIGHTED_CONFLICTS,
    CW_PROTOCOL_MODEL, /* senders within `protocol_range` count in full */
    CW_SUBCARRIERS,    /* MCF-ROPT: interference is in the capacities, and a link counts alone */
};

/* Adds all rows. False if there would be more than CW_LIMITS_MAX_TERMS terms. */
bool cw_limits_fill(struct cw_limits *limits, enum cw_interference interference);

/* Sets `loads`, and returns the greatest. */
double cw_limits_load(struct cw_limits *limits, const double *flow_bps);

/* Sets, for each link, what a bit/s on it adds to the rows' loads times their weights. */
void cw_limits_price(struct cw_limits *limits, const double *weights, double *costs);

/* Scales the flows so that the fullest row is full, but not above `most` times. */
void cw_limits_fit(struct cw_limits *limits, struct cw_flows *flows, double most);

/* For programmes that get their rows as they need them: the fullest row that is overloaded and
 * not yet `taken`, which it marks. CW_NONE if there is none. */
uint32_t cw_limits_take_overloaded(const struct cw_limits *limits, bool *taken);

/* The multiple of the demands that would fill the best link: a unit in which a programme's numbers
 * are near 1. There must be some demand. */
double cw_limits_natural_multiple(const struct cw_limits *limits);

/* Starts a programme with a column for each variable. */
void cw_limits_add_columns(const struct cw_limits *limits, struct cw_lp *lp);

/* Adds to such a programme a link's row, whose position it returns. */
uint32_t cw_limits_add_row(const struct cw_limits *limits, uint32_t link, double most,
                           struct cw_lp *lp);

/* Divides the band into subcarriers, and sets each link's capacity to that of those it gets. */
void cw_assign_link_subcarriers(const struct cw_link_graph *graph, double *capacity_bps);

#endif
