#include "node/roles/cluster/moves.h"

#include "node/roles/cluster/formation.h"

static enum cw_relation relation(void *context, const struct cw_entry *entry)
{
    const struct cw_cluster_moves *moves = context;
    return moves->seats->by_slot.items[entry->slot].relation;
}

/* Whether the seats show every subcarrier that may be in use. */
static bool may_take(const struct cw_cluster_moves *moves)
{
    const struct cw_seats *seats = moves->seats;
    bool may = moves->now >= moves->quiet_until && !cw_claim_has_absentees(moves->claim);
    for (size_t i = 0; may && i < seats->near.count; i++)
        may = !seats->near.items[i]->is_fresh;
    return may;
}

static void notice_changes(struct cw_cluster_moves *moves)
{
    const struct cw_seats *seats = moves->seats;
    if (moves->signature != seats->signature)
        moves->changed_at = moves->now;
    if (moves->gone_signature != seats->gone_signature)
        moves->quiet_until = moves->now + cw_cluster_lease(seats->settings);
    moves->signature = seats->signature;
    moves->gone_signature = seats->gone_signature;
}

static struct cw_share_move next_move(struct cw_cluster_moves *moves)
{
    const struct cw_seats *seats = moves->seats;
    notice_changes(moves);
    moves->wake_at = moves->now < moves->quiet_until ? moves->quiet_until : CW_NEVER;
    double bid = cw_formation_bid(seats);
    if (bid > 0 || !may_take(moves) || !cw_band_is_empty(moves->loan->yielded))
        return (struct cw_share_move){.bid = bid};
    if (moves->planned_for != seats->signature) {
        moves->planned_for = seats->signature;
        moves->patient = cw_shares_plan(seats, false);
        moves->impatient = moves->patient.bid > 0 ? moves->patient : cw_shares_plan(seats, true);
    }
    cw_time patience_ends = moves->changed_at + 2 * cw_cluster_lease(seats->settings);
    if (moves->now >= patience_ends)
        return moves->impatient;
    if (moves->impatient.bid > 0)
        moves->wake_at = patience_ends;
    return moves->patient;
}

static struct cw_intent plan(void *context)
{
    return (struct cw_intent){next_move(context).bid, false};
}

static bool choose(void *context, uint64_t number, bool is_joint)
{
    (void)number;
    (void)is_joint;
    struct cw_cluster_moves *moves = context;
    moves->chosen = next_move(moves);
    return moves->chosen.bid > 0;
}

/* A move that may no longer be made counts as clear, so that its claim ends. */
static bool is_clear(void *context)
{
    const struct cw_cluster_moves *moves = context;
    const struct cw_seats *seats = moves->seats;
    for (size_t i = 1; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (cw_seats_contends(seats, seat) &&
            !cw_band_is_empty(cw_band_both(seat->held, moves->chosen.cleared)))
            return !may_take(moves);
    }
    return true;
}

static struct cw_bytes propose(void *context, struct cw_arena *arena)
{
    const struct cw_cluster_moves *moves = context;
    return cw_band_encode(moves->chosen.cleared, cw_arena_take(arena, CW_BAND_SIZE / 8, 1));
}

static void make_way(void *context, const struct cw_entry *claimant, struct cw_bytes proposal)
{
    struct cw_cluster_moves *moves = context;
    const struct cw_seat *seat = cw_seats_find(moves->seats, claimant->key);
    struct cw_band band;
    if (seat && cw_seats_contends(moves->seats, seat) &&
        cw_band_decode(proposal, moves->seats->settings->radio.subcarriers, &band))
        cw_loan_yield(moves->loan, moves->seats, band);
}

static void commit(void *context)
{
    struct cw_cluster_moves *moves = context;
    struct cw_seat *own = &moves->seats->own;
    if (cw_band_is_empty(moves->chosen.taken)) {
        own->centre = own->has_centre ? own->centre : own->at;
        own->has_centre = own->is_head = true;
    } else if (may_take(moves)) {
        own->held = cw_band_either(own->held, moves->chosen.taken);
    }
    cw_seats_publish(moves->seats);
}

static struct cw_bytes offer(void *context, const struct cw_entry *claimant,
                             const Cw__Wire__Claim *claim, struct cw_arena *arena)
{
    (void)context;
    (void)claimant;
    (void)claim;
    (void)arena;
    return (struct cw_bytes){0};
}

static const struct cw_claim_methods methods = {relation, plan,   choose, is_clear, propose,
                                                make_way, commit, offer,  NULL};

void cw_cluster_moves_init(struct cw_cluster_moves *moves, struct cw_seats *seats,
                           struct cw_loan *loan)
{
    *moves = (struct cw_cluster_moves){
        .seats = seats,
        .loan = loan,
        .claim = cw_claim_new(seats->mesh, seats->first_kind, &methods, moves, NULL),
        .wake_at = CW_NEVER};
    cw_claim_excuse_silent(moves->claim);
}

void cw_cluster_moves_free(struct cw_cluster_moves *moves)
{
    cw_claim_free(moves->claim);
}

cw_time cw_cluster_moves_update(struct cw_cluster_moves *moves, cw_time now)
{
    moves->now = now;
    notice_changes(moves);
    if (now >= moves->wake_at) {
        moves->wake_at = CW_NEVER;
        moves->seats->mesh->revision++;
    }
    cw_time deadline = cw_claim_update(moves->claim, now);
    return CW_MIN(deadline, moves->wake_at);
}

bool cw_cluster_moves_are_settled(const struct cw_cluster_moves *moves)
{
    return cw_claim_is_settled(moves->claim) && moves->wake_at == CW_NEVER;
}
