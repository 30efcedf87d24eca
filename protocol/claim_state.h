/* What the parts of claim.h share: claim.c asks for grants, grant.c gives them, and voucher.c
 * checks that those who are not asked need not be. */
#ifndef CW_PROTOCOL_CLAIM_STATE_H
#define CW_PROTOCOL_CLAIM_STATE_H

#include "protocol/claim.h"

/* Another node in the scope, as far as claims go. */
struct cw_party {
    uint64_t key;
    enum cw_relation relation;

    /* Its claim section, as of `stamp`. */
    uint64_t stamp, entry_stamp;
    double bid;
    uint64_t number;
    bool is_asking; /* for this node's grant */
    bool is_clearing, is_joint;

    /* The grant that it was given. */
    struct cw_version granted; /* its incarnation, and the number of its claim */
    uint64_t granted_as;       /* this node's incarnation */
    cw_time granted_at, regrant_at;

    /* Kept by voucher.c. */
    bool is_vouched_for, wants_voucher;
    struct cw_version voucher;       /* how new its record must be; zeros until it has said */
    uint64_t vouched_to, vouched_as; /* the two incarnations in the last voucher that it was sent */
    cw_time vouched_at;

    /* For the open claim of this node. */
    bool is_asked;
    struct cw_version grant; /* how new its record must be; zeros until it has granted */
    ProtobufCBinaryData offer;
};

enum cw_claim_phase {
    CW_CLAIM_IDLE,
    CW_CLAIM_ASKING,
    CW_CLAIM_CLEARING,
};

struct cw_claim {
    struct cw_mesh *mesh;
    uint32_t first_kind;
    const struct cw_claim_methods *methods;
    void *role;
    struct cw_election *election;
    bool excuses_silent;
    CW_LIST(struct cw_party) parties; /* by slot */

    enum cw_claim_phase phase;
    uint64_t number, incarnation; /* of the latest claim */
    double gain;                  /* of the best move, or of the open claim */
    double bid;                   /* as published */
    bool is_joint;
    bool must_publish;
    bool is_postponed;   /* by the `choose` that is under way */
    uint64_t offered_to; /* the key of the node whose joint claim has its offer, or 0 */

    uint64_t revision; /* of the mesh when last looked at; 0 to look again */
    bool is_waiting;   /* for records or links that are on their way */
    bool is_stuck;     /* on a silent node, or something else that may last */
    bool is_frozen;    /* by a grant that it has given */
    bool has_absentees;
    cw_time deadline;
};

static inline bool cw_claim_excuses(const struct cw_claim *claim, const struct cw_entry *entry)
{
    return claim->excuses_silent && entry->presence == CW_SILENT;
}

struct cw_party *cw_claim_party(struct cw_claim *claim, const struct cw_entry *entry);

/* Brings a party up to date with its entry's claim section. */
void cw_claim_read(const struct cw_claim *claim, const struct cw_entry *entry,
                   struct cw_party *party);

/* The sequence at which what this node holds last changed. */
uint64_t cw_claim_holding_sequence(const struct cw_claim *claim);

/* Whether a record is at least as new as its owner's grant or voucher says. */
static inline bool cw_claim_has_seen(const struct cw_entry *entry, struct cw_version version)
{
    return entry->version.incarnation == version.incarnation &&
           entry->version.sequence >= version.sequence;
}

/* A listener whose context is the claim. */
void cw_claim_hear_voucher(void *context, const struct cw_entry *from, struct cw_bytes data);

/* Exchanges vouchers with a party whose relation is known. True while its word is still needed. */
bool cw_claim_await_voucher(struct cw_claim *claim, const struct cw_entry *entry,
                            struct cw_party *party, cw_time now);

/* Grants to all who ask, and makes way for them. The node must have no claim of its own open. */
void cw_claim_answer(struct cw_claim *claim, cw_time now);

#endif
