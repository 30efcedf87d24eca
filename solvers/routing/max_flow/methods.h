/* The ways to find flows under limits. They maximise what the setting `objective` names. */
#ifndef CW_SOLVERS_ROUTING_MAX_FLOW_METHODS_H
#define CW_SOLVERS_ROUTING_MAX_FLOW_METHODS_H

#include "solvers/routing/max_flow/limits.h"

/* The optimum of the linear programme and, among such flows, those that take the least airtime.
 * False if it was stopped or failed; only the bound then counts. */
bool cw_flows_by_programme(struct cw_limits *limits, struct cw_deadline deadline,
                           struct cw_flows *flows);

/* Writes the linear programme with all its rows. */
void cw_flows_model(const struct cw_limits *limits, struct cw_lp *lp);

/* At least 1 - epsilon times the bound that it proves, unless it is stopped. */
void cw_flows_by_approximation(struct cw_limits *limits, struct cw_deadline deadline,
                               struct cw_flows *flows);

/* Replaces flows that may split, which give the bound, by one path for each node. */
void cw_flows_unsplit(struct cw_limits *limits, struct cw_deadline deadline,
                      struct cw_flows *flows);

/* The integer programme of single paths. False, leaving it empty, past `most_choices` pairs of a
 * source and a link. */
bool cw_single_model(const struct cw_limits *limits, double most_choices, struct cw_lp *lp);

/* If the network is small, improves the single paths in `flows` and their bound by solving the
 * integer programme. */
void cw_single_prove(struct cw_limits *limits, struct cw_deadline deadline, struct cw_flows *flows);

/* Gives the paths in `flows` their flows, by a cw_allocation. */
void cw_paths_allocate(struct cw_limits *limits, uint32_t allocation, struct cw_deadline deadline,
                       struct cw_flows *flows);

/* Writes the allocation's programme with all its rows; for LMX, its first level. */
void cw_paths_model(struct cw_limits *limits, uint32_t allocation, struct cw_flows *flows,
                    struct cw_lp *lp);

/* Gives single paths their best flows for the objective. */
void cw_paths_fill(struct cw_limits *limits, struct cw_deadline deadline, struct cw_flows *flows);

#endif
