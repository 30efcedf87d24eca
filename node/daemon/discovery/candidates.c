#include "node/daemon/discovery/candidates.h"

#include <string.h>

void cw_candidates_clear(struct cw_candidates *candidates)
{
    free(candidates->list.items);
    *candidates = (struct cw_candidates){0};
}

static bool awaits_first_turn(const struct cw_candidate_address *candidate)
{
    return candidate->turn == 0 && candidate->prospect != CW_PROSPECT_NO_ROUTE;
}

static void drop(struct cw_candidates *candidates, size_t at)
{
    struct cw_candidate_address *items = candidates->list.items;
    memmove(items + at, items + at + 1, (--candidates->list.count - at) * sizeof *items);
}

bool cw_candidates_hear(struct cw_candidates *candidates, const union cw_endpoint *address,
                        enum cw_prospect prospect, cw_time now)
{
    size_t spare = CW_MAX_CANDIDATES;
    for (size_t i = 0; i < candidates->list.count; i++) {
        struct cw_candidate_address *known = &candidates->list.items[i];
        if (cw_endpoint_equal(&known->address, address)) {
            known->prospect = prospect;
            known->heard_at = now;
            return false;
        }
        if (!awaits_first_turn(known))
            spare = CW_MIN(spare, i);
    }
    if (candidates->list.count == CW_MAX_CANDIDATES) {
        if (spare == CW_MAX_CANDIDATES || prospect == CW_PROSPECT_NO_ROUTE)
            return false;
        drop(candidates, spare);
    }
    CW_PUSH(candidates->list, (struct cw_candidate_address){*address, prospect, now, 0});
    return true;
}

const struct cw_candidate_address *cw_candidates_next(struct cw_candidates *candidates, cw_time now)
{
    for (size_t i = candidates->list.count; i-- > 0;)
        if (now - candidates->list.items[i].heard_at > CW_CANDIDATE_LIFETIME)
            drop(candidates, i);
    struct cw_candidate_address *next = NULL;
    for (size_t i = 0; i < candidates->list.count; i++) {
        struct cw_candidate_address *one = &candidates->list.items[i];
        if (one->prospect != CW_PROSPECT_NO_ROUTE &&
            (!next || one->turn < next->turn ||
             (one->turn == next->turn && one->turn < CW_LONGEST_TURN &&
              one->prospect > next->prospect)))
            next = one;
    }
    if (next && next->turn == 0) /* a new address cuts a long turn short */
        cw_time_lower(&candidates->turn_until, candidates->turn_from + CW_FIRST_TURN);
    if (!next || now < candidates->turn_until)
        return NULL;
    struct cw_candidate_address chosen = *next;
    chosen.turn = CW_MIN(CW_MAX(2 * chosen.turn, CW_FIRST_TURN), CW_LONGEST_TURN);
    candidates->turn_from = now;
    candidates->turn_until = now + chosen.turn;
    drop(candidates, (size_t)(next - candidates->list.items));
    CW_PUSH(candidates->list, chosen);
    return &candidates->list.items[candidates->list.count - 1];
}

const struct cw_candidate_address *cw_candidates_best(const struct cw_candidates *candidates)
{
    const struct cw_candidate_address *best = NULL;
    for (size_t i = 0; i < candidates->list.count; i++)
        if (!best || candidates->list.items[i].prospect > best->prospect)
            best = &candidates->list.items[i];
    return best;
}
