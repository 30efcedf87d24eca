/* A node's subcarriers, and their loan to its head. They are never handed on: when a head dies, its
 * members lend theirs to the next, so a new head needs nothing from the old. */
#ifndef CW_NODE_ROLES_CLUSTER_LOAN_H
#define CW_NODE_ROLES_CLUSTER_LOAN_H

#include "node/roles/cluster/seats.h"

/* All zeros is one that has lent nothing. */
struct cw_loan {
    uint64_t borrower; /* the life of the head */
    cw_time lent_until;
    struct cw_band yielded; /* still held, but no longer lent */
    cw_time release_at;
};

/* What a head may use for one lease from now: nothing while another's loan runs. */
struct cw_band cw_loan_lend(struct cw_loan *loan, const struct cw_seats *seats, uint64_t borrower,
                            cw_time now);

/* Stops lending those of `band` that the node holds. */
void cw_loan_yield(struct cw_loan *loan, const struct cw_seats *seats, struct cw_band band);

/* Yields what a live rival holds too, as after a reclaim, if the rival's id sorts first. */
void cw_loan_check_others(struct cw_loan *loan, const struct cw_seats *seats);

/* Gives up what was yielded once its loan has run out. Returns when to be called again. */
cw_time cw_loan_release(struct cw_loan *loan, struct cw_seats *seats, cw_time now);

#endif
