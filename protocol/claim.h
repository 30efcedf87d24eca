/* Claims: how rivals take turns to move, with no election beyond their own neighbourhood.
 *
 * A node bids the gain of its best move. When that beats its rivals' bids it opens a claim, and
 * each rival answers with a grant: a promise to add and raise nothing until the claim has ended.
 * With every grant in hand, and the rivals' records as new as the grants say, the claimant knows
 * all that they hold. It has them turn down what its move displaces, and only then commits.
 *
 * A joint claim also collects offers from rivals that are willing to change, so that the claimant
 * can plan for them too. That is only advice: each of them still claims its own part.
 *
 * A role supplies what a move is. It owns a block of section kinds and topics: the first section
 * is the claim, the others say what the node holds, and it publishes the second from the start. The
 * first two topics carry grants and vouchers. */
#ifndef CW_PROTOCOL_CLAIM_H
#define CW_PROTOCOL_CLAIM_H

#include "protocol/election.h"

enum cw_relation {
    CW_UNRELATED,
    CW_RIVAL,
    CW_OBSTACLE, /* its record cannot be used, so no move is safe */
};

struct cw_intent {
    double bid; /* 0 for no move */
    bool is_joint;
};

/* Each gets the role's context. Entries passed to them have a record and are not gone. */
struct cw_claim_methods {
    enum cw_relation (*relation)(void *role, const struct cw_entry *entry);

    /* What a claim would be worth, given what rivals hold now. */
    struct cw_intent (*plan)(void *role);

    /* Chooses the move of claim `number`, now that every grant is in. False for none. */
    bool (*choose)(void *role, uint64_t number, bool is_joint);

    /* Whether the chosen move fits with what rivals hold now. */
    bool (*is_clear)(void *role);

    /* Describes the chosen move to the rivals that must make way. */
    struct cw_bytes (*propose)(void *role, struct cw_arena *arena);

    /* Turns down and publishes whatever is in the way of a claimant's proposal. */
    void (*make_way)(void *role, const struct cw_entry *claimant, struct cw_bytes proposal);

    /* Makes the chosen move, and publishes it. */
    void (*commit)(void *role);

    /* Says how this node could change in another's joint move. It is asked for one at a time. */
    struct cw_bytes (*offer)(void *role, const struct cw_entry *claimant,
                             const Cw__Wire__Claim *claim, struct cw_arena *arena);

    /* Lists the rivals that a claim which is being opened asks; the others only compare bids with
     * it. If this is NULL, all are asked. A role that has it needs no room for its moves: it makes
     * them in `choose`, which returns false, and may leave the four methods after that NULL. */
    void (*choose_asked)(void *role, cw_entries *asked);
};

struct cw_claim;

/* With an election, its winner claims, and there are no bids. */
struct cw_claim *cw_claim_new(struct cw_mesh *mesh, uint32_t first_kind,
                              const struct cw_claim_methods *methods, void *role,
                              struct cw_election *election);
void cw_claim_free(struct cw_claim *claim);

/* For a role with moves that take nothing from anyone. Its claims then go ahead without the silent,
 * who freeze nobody; and it must add and raise nothing while cw_claim_has_absentees is true. */
void cw_claim_excuse_silent(struct cw_claim *claim);

/* For the methods: whether a silent node has been passed over, which would have made it stuck. */
bool cw_claim_has_absentees(const struct cw_claim *claim);

/* Call between cw_mesh_think and cw_mesh_flush. Returns when to be called again, or CW_NEVER. */
cw_time cw_claim_update(struct cw_claim *claim, cw_time now);

/* For `choose`, which then returns false: the claim stays open, and `choose` is called again when
 * the mesh has changed. */
void cw_claim_postpone(struct cw_claim *claim);

/* For `choose`: what a rival offered, which may be nothing. */
struct cw_bytes cw_claim_offer(struct cw_claim *claim, const struct cw_entry *rival);

/* Whether it cannot move, for a cause that may last, such as a silent rival. */
bool cw_claim_is_stuck(const struct cw_claim *claim);

/* Gives up any open claim: the role calls this when the grounds of its move have changed. */
void cw_claim_withdraw(struct cw_claim *claim);

/* Whether the node has no move that it could make, and takes part in nobody else's. */
bool cw_claim_is_settled(const struct cw_claim *claim);

#endif
