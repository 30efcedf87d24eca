/* Claims: how rivals take turns to move, with no election beyond their own neighbourhood.
 *
 * A node bids the gain of its best move. When that beats its rivals' bids it opens a claim, and
 * each rival answers with a grant: a promise to add and raise nothing until the claim has ended.
 * With every grant in hand, and the rivals' records as new as the grants say, the claimant knows
 * all that they hold. It has them turn down what its move displaces, and only then commits.
 *
 * A role supplies what a move is. It owns a block of section kinds and topics: the first section
 * is the claim, the others say what the node holds, and the first topic carries grants. */
#ifndef CW_PROTOCOL_CLAIM_H
#define CW_PROTOCOL_CLAIM_H

#include "protocol/election.h"

enum cw_relation {
    CW_UNRELATED,
    CW_RIVAL,
    CW_OBSTACLE, /* its record cannot be used, so no move is safe */
};

/* Each gets the role's context. Entries passed to them have a record and are not gone. */
struct cw_claim_methods {
    enum cw_relation (*relation)(void *role, const struct cw_entry *entry);

    /* Chooses the best move given what rivals hold now, and returns its gain; 0 for none. */
    double (*plan)(void *role);

    /* Whether the chosen move fits with what rivals hold now. */
    bool (*is_clear)(void *role);

    /* Describes the chosen move to the rivals that must make way. */
    struct cw_bytes (*propose)(void *role, struct cw_arena *arena);

    /* Turns down and publishes whatever is in the way of a claimant's proposal. */
    void (*make_way)(void *role, const struct cw_entry *claimant, struct cw_bytes proposal);

    /* Makes the chosen move, and publishes it. */
    void (*commit)(void *role);
};

struct cw_claim;

/* With an election, its winner claims, and there are no bids. */
struct cw_claim *cw_claim_new(struct cw_mesh *mesh, uint32_t first_kind,
                              const struct cw_claim_methods *methods, void *role,
                              struct cw_election *election);
void cw_claim_free(struct cw_claim *claim);

/* Call between cw_mesh_think and cw_mesh_flush. Returns when to be called again, or CW_NEVER. */
cw_time cw_claim_update(struct cw_claim *claim, cw_time now);

/* Gives up any open claim: the role calls this when the grounds of its move have changed. */
void cw_claim_withdraw(struct cw_claim *claim);

/* Whether the node has no move that it could make, and takes part in nobody else's. */
bool cw_claim_is_settled(const struct cw_claim *claim);

#endif
