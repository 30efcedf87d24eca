/* Who gets in whose way on the shared channel: the relays that each node senses and takes turns
 * with, and those hidden from a link's sender, which spoil packets at its receiver. A node's users,
 * whose places are unknown, are taken to stand where it does. */
#ifndef CW_SOLVERS_ROUTING_MIN_COST_CONTENTION_H
#define CW_SOLVERS_ROUTING_MIN_COST_CONTENTION_H

#include "solvers/routing/model/link_graph.h"

enum {
    CW_CONTENDERS_PER_NODE = 64 /* only the strongest that a node hears count */
};

struct cw_contender {
    uint32_t node;
    float weight; /* 1 if sensed; if hidden, the chance that it spoils a packet while on air */
};

struct cw_contenders {
    size_t first, end; /* in `contenders` */
    double background; /* from users and noise, which no route changes */
};

struct cw_contention {
    CW_LIST(struct cw_contender) contenders;
    struct cw_contenders *sensed; /* by node */
    struct cw_contenders *hidden; /* by link */
};

struct cw_contention cw_contention_make(const struct cw_link_graph *graph);
void cw_contention_free(struct cw_contention *contention);

/* The background, and each contender's weight times its airtime. For a node that is the airtime
 * that it senses, and for a link the threshold over its SINR. */
double cw_contention_sum(const struct cw_contention *contention,
                         const struct cw_contenders *contenders, const double *airtimes);

#endif
