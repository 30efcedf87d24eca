/* A bound from prices. Give each clique any price of 0 or more, and charge each choice the prices
 * of its cliques: no plan is worth more than all prices plus the best profit in each slot.
 *
 * Good prices come from smoothing. A choice gets the share exp(profit / temperature), and each
 * clique in turn sets its price so that its shares sum to at most 1, as in Sinkhorn's scaling. As
 * the temperature falls, this nears the optimum of the linear relaxation, at a cost per sweep that
 * is linear in the model's size; the simplex method would not finish on a large network. */
#include "solvers/cells/packing.h"

#define FIRST_TEMPERATURE 0.1 /* in mean rates */
#define LAST_TEMPERATURE 0.0003
#define OVERSHOOT 1.5   /* of each change of price, which hastens convergence */
#define NEGLIGIBLE 1e-7 /* a share that sweeps leave out */

enum {
    ROUNDS = 100, /* each finds cliques, sweeps, and cools */
    SWEEPS = 20,
};

struct pricing {
    struct cw_packing *packing;
    double temperature_bps;
    double *profits_bps, *shares; /* by choice; a profit is before its slot's price */
    double *slot_prices_bps, *slot_bests_bps;
    cw_positions active, ends; /* the members that count, slot after slot and clique after clique */
};

/* Works out the profits afresh, and returns the bound. */
static double appraise(struct pricing *pricing)
{
    const struct cw_packing *packing = pricing->packing;
    double bound_bps = 0;
    for (size_t j = 0; j < packing->choices.count; j++)
        pricing->profits_bps[j] =
            packing->choices.items[j].is_ruled_out ? -INFINITY : packing->choices.items[j].rate_bps;
    for (size_t i = 0; i < packing->cliques.count; i++) {
        const struct cw_clique *clique = &packing->cliques.items[i];
        bound_bps += clique->price_bps;
        for (size_t k = 0; clique->price_bps > 0 && k < clique->choices.count; k++)
            pricing->profits_bps[clique->choices.items[k]] -= clique->price_bps;
    }
    for (size_t slot = 0; slot < packing->slot_count; slot++) {
        double best_bps = 0;
        for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++)
            best_bps = CW_MAX(best_bps, pricing->profits_bps[j]);
        pricing->slot_bests_bps[slot] = best_bps;
        bound_bps += best_bps;
    }
    return bound_bps;
}

/* A plan with a choice falls short of the bound by what that choice lacks of its slot's best. */
static void rule_out(struct pricing *pricing, double gap_bps)
{
    struct cw_packing *packing = pricing->packing;
    for (size_t slot = 0; slot < packing->slot_count; slot++)
        for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++)
            if (pricing->slot_bests_bps[slot] - pricing->profits_bps[j] > gap_bps)
                packing->choices.items[j].is_ruled_out = true;
}

static void set_shares(struct pricing *pricing)
{
    const struct cw_packing *packing = pricing->packing;
    for (size_t slot = 0; slot < packing->slot_count; slot++) {
        double *price_bps = &pricing->slot_prices_bps[slot];
        *price_bps = fmax(*price_bps, pricing->slot_bests_bps[slot]);
        for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++) {
            double exponent = (pricing->profits_bps[j] - *price_bps) / pricing->temperature_bps;
            pricing->shares[j] = exponent > -500 ? exp(exponent) : 0;
        }
    }
}

static void list_active(struct pricing *pricing)
{
    const struct cw_packing *packing = pricing->packing;
    cw_positions *active = &pricing->active;
    active->count = pricing->ends.count = 0;
    for (size_t slot = 0; slot < packing->slot_count; slot++) {
        for (uint32_t j = packing->starts[slot]; j < packing->starts[slot + 1]; j++)
            if (pricing->shares[j] > NEGLIGIBLE)
                CW_PUSH(*active, j);
        CW_PUSH(pricing->ends, (uint32_t)active->count);
    }
    for (size_t i = 0; i < packing->cliques.count; i++) {
        const cw_positions *choices = &packing->cliques.items[i].choices;
        CW_RESERVE(*active, active->count + choices->count);
        for (size_t k = 0; k < choices->count; k++)
            if (pricing->shares[choices->items[k]] > NEGLIGIBLE)
                active->items[active->count++] = choices->items[k];
        CW_PUSH(pricing->ends, (uint32_t)active->count);
    }
}

static void sweep(struct pricing *pricing)
{
    struct cw_packing *packing = pricing->packing;
    const uint32_t *active = pricing->active.items;
    for (size_t i = 0; i < pricing->ends.count; i++) {
        double *price_bps = i < packing->slot_count
                                ? &pricing->slot_prices_bps[i]
                                : &packing->cliques.items[i - packing->slot_count].price_bps;
        uint32_t first = i ? pricing->ends.items[i - 1] : 0, end = pricing->ends.items[i];
        double total = 0;
        for (uint32_t k = first; k < end; k++)
            total += pricing->shares[active[k]];
        if (total <= 1 && *price_bps == 0)
            continue;
        /* Prices fall in small steps, lest a choice that was left out should come to matter. */
        double rise_bps =
            fmax(OVERSHOOT * pricing->temperature_bps * log(fmax(total, 0.6)), -*price_bps);
        double factor = exp(-rise_bps / pricing->temperature_bps);
        *price_bps += rise_bps;
        for (uint32_t k = first; k < end; k++)
            pricing->shares[active[k]] *= factor;
    }
}

static void drop_free_cliques(struct cw_packing *packing)
{
    size_t kept = packing->user_count;
    for (size_t i = kept; i < packing->cliques.count; i++) {
        if (packing->cliques.items[i].price_bps > 0)
            packing->cliques.items[kept++] = packing->cliques.items[i];
        else
            free(packing->cliques.items[i].choices.items);
    }
    packing->cliques.count = kept;
}

static void improve_prices(struct pricing *pricing, uint64_t round, struct cw_deadline deadline)
{
    set_shares(pricing);
    if (round > 0)
        cw_packing_find_cliques(pricing->packing, pricing->shares, round,
                                cw_deadline_share(deadline, 0.5));
    if (cw_deadline_has_passed(deadline))
        return;
    list_active(pricing);
    for (int i = 0; i < SWEEPS && !cw_deadline_has_passed(deadline); i++)
        sweep(pricing);
    drop_free_cliques(pricing->packing);
}

/* The share of the time from `start` to the deadline that has gone. */
static double time_used(cw_time start, struct cw_deadline deadline)
{
    return deadline.now ? (double)(deadline.now() - start) / fmax((double)(deadline.at - start), 1)
                        : 0;
}

double cw_packing_bound_bps(struct cw_packing *packing, double known_bps,
                            struct cw_deadline deadline)
{
    size_t count = packing->choices.count;
    struct pricing pricing = {.packing = packing,
                              .profits_bps = cw_alloc(count, sizeof(double)),
                              .shares = cw_alloc(count, sizeof(double)),
                              .slot_prices_bps = cw_alloc(packing->slot_count, sizeof(double)),
                              .slot_bests_bps = cw_alloc(packing->slot_count, sizeof(double))};
    double mean_bps = 0, least_bps = appraise(&pricing), progress = 0;
    for (size_t j = 0; j < count; j++)
        mean_bps += packing->choices.items[j].rate_bps / (double)count;
    cw_time start = deadline.now ? deadline.now() : 0;
    for (uint64_t round = 0; progress < 1 && !cw_deadline_has_passed(deadline); round++) {
        if (least_bps <= known_bps * (1 + CW_LP_TOLERANCE))
            break;
        pricing.temperature_bps =
            mean_bps * FIRST_TEMPERATURE * pow(LAST_TEMPERATURE / FIRST_TEMPERATURE, progress);
        improve_prices(&pricing, round, deadline);
        double bound_bps = appraise(&pricing);
        rule_out(&pricing, bound_bps * (1 + 1e-12) - known_bps);
        least_bps = fmin(least_bps, bound_bps);
        /* It cools faster when time is short, but prices freeze if it cools too fast. */
        progress += fmin(fmax(time_used(start, deadline) - progress, 1.0 / ROUNDS), 2.0 / ROUNDS);
    }
    free(pricing.profits_bps);
    free(pricing.shares);
    free(pricing.slot_prices_bps);
    free(pricing.slot_bests_bps);
    free(pricing.active.items);
    free(pricing.ends.items);
    /* The bound speaks only of plans without the choices that were ruled out. */
    return fmax(least_bps, known_bps);
}
