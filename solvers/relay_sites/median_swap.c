/* Whitaker's fast interchange: one pass over the clients prices every swap that opens a site. */
#include "common/index.h"
#include "common/memory.h"
#include "solvers/relay_sites/median.h"

/* The two least of some values, each of which belongs to a slot of the choice. */
struct leaders {
    double first, second;
    uint32_t first_slot, second_slot;
};

static const struct leaders no_leaders = {INFINITY, INFINITY, CW_NONE, CW_NONE};

struct interchange {
    const struct cw_median *median;
    struct cw_median_choice *choice;
    struct leaders *costs; /* by client */
    struct leaders prizes; /* negated */
    double *losses;        /* by slot */
    bool *is_open;
};

static void offer(struct leaders *leaders, double value, uint32_t slot)
{
    if (value < leaders->first)
        *leaders = (struct leaders){value, leaders->first, slot, leaders->first_slot};
    else if (value < leaders->second)
        *leaders = (struct leaders){leaders->first, value, leaders->first_slot, slot};
}

static double cost_at(const struct interchange *state, uint32_t slot, uint32_t client)
{
    return state->median
        ->costs[(size_t)state->choice->sites[slot] * state->median->clients + client];
}

/* After the site in one slot has changed, or with CW_NONE in all. */
static void refresh(struct interchange *state, uint32_t changed)
{
    const struct cw_median *median = state->median;
    double cost = 0;
    for (uint32_t client = 0; client < median->clients; client++) {
        struct leaders *leaders = &state->costs[client];
        if (changed == CW_NONE || changed == leaders->first_slot ||
            changed == leaders->second_slot) {
            *leaders = no_leaders;
            for (uint32_t slot = 0; slot < median->open; slot++)
                offer(leaders, cost_at(state, slot, client), slot);
        } else {
            offer(leaders, cost_at(state, changed, client), changed);
        }
        cost += leaders->first;
    }
    state->prizes = no_leaders;
    for (uint32_t slot = 0; slot < median->open; slot++)
        offer(&state->prizes, -median->prizes[state->choice->sites[slot]], slot);
    state->choice->score = cw_median_score(median, cost, -state->prizes.first);
}

/* The slot that `site` had best take, or CW_NONE if no swap gains more than rounding could. */
static uint32_t best_slot(struct interchange *state, uint32_t site)
{
    const struct cw_median *median = state->median;
    const double *costs = &median->costs[(size_t)site * median->clients];
    double with_all = 0;
    for (uint32_t slot = 0; slot < median->open; slot++)
        state->losses[slot] = 0;
    for (uint32_t client = 0; client < median->clients; client++) {
        const struct leaders *leaders = &state->costs[client];
        double least = CW_MIN(costs[client], leaders->first);
        with_all += least;
        state->losses[leaders->first_slot] += CW_MIN(costs[client], leaders->second) - least;
    }
    uint32_t best = CW_NONE;
    double to_beat = state->choice->score;
    for (uint32_t slot = 0; slot < median->open; slot++) {
        double kept = slot == state->prizes.first_slot ? state->prizes.second : state->prizes.first;
        double cost = with_all + state->losses[slot];
        cost += CW_MEDIAN_TOLERANCE / 10 * CW_MAX(cost, median->budget);
        double score = cw_median_score(median, cost, CW_MAX(-kept, median->prizes[site]));
        if (score > to_beat) {
            to_beat = score;
            best = slot;
        }
    }
    return best;
}

void cw_median_swap(const struct cw_median *median, const uint32_t *pool, uint32_t pool_size,
                    struct cw_deadline deadline, struct cw_median_choice *choice)
{
    struct interchange state = {median, choice,
                                .costs = cw_alloc(median->clients, sizeof *state.costs),
                                .losses = cw_alloc(median->open, sizeof *state.losses),
                                .is_open = cw_alloc(median->sites, sizeof *state.is_open)};
    for (uint32_t slot = 0; slot < median->open; slot++)
        state.is_open[choice->sites[slot]] = true;
    refresh(&state, CW_NONE);
    for (uint32_t i = 0, in_vain = 0; in_vain < pool_size && !cw_deadline_has_passed(deadline);
         i = (i + 1) % pool_size, in_vain++) {
        uint32_t slot = state.is_open[pool[i]] ? CW_NONE : best_slot(&state, pool[i]);
        if (slot == CW_NONE)
            continue;
        state.is_open[choice->sites[slot]] = false;
        state.is_open[pool[i]] = true;
        choice->sites[slot] = pool[i];
        refresh(&state, slot);
        in_vain = 0;
    }
    free(state.costs);
    free(state.losses);
    free(state.is_open);
}
