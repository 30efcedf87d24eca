/* The delay and loss to be expected from the flows on a graph, and what one more packet on each
 * link would add to them (docs/design/relay-routing.md). */
#ifndef CW_SOLVERS_ROUTING_MIN_COST_CONGESTION_H
#define CW_SOLVERS_ROUTING_MIN_COST_CONGESTION_H

#include "solvers/routing/model/traffic.h"

struct cw_congestion;

/* Borrows the model, whose flows may change between calls. */
struct cw_congestion *cw_congestion_new(struct cw_traffic_model *model);
void cw_congestion_free(struct cw_congestion *congestion);

/* Sets every link's SINR, and its cost to the marginal harm. Returns the whole harm. */
double cw_congestion_price(struct cw_congestion *congestion);

#endif
