#include "solvers/cluster/dual.h"

#include <string.h>

static size_t power_at(const struct cw_resources *resources, uint32_t link, uint32_t slot)
{
    return resources->link_count + (size_t)resources->links[link].sender * resources->slots + slot;
}

void cw_dual_init(struct cw_dual *dual, struct cw_resources *resources)
{
    size_t turns = (size_t)resources->link_count * resources->slots,
           count = resources->link_count + turns;
    *dual = (struct cw_dual){.resources = resources,
                             .owners = cw_alloc(resources->cell_count, sizeof *dual->owners),
                             .is_barred = cw_alloc(turns, sizeof *dual->is_barred),
                             .prices = cw_alloc(count, sizeof *dual->prices),
                             .best_prices = cw_alloc(count, sizeof *dual->prices),
                             .usage = cw_alloc(count, sizeof *dual->prices),
                             .price_count = count,
                             .levels = cw_alloc(turns, sizeof *dual->levels)};
    for (uint32_t cell = 0; cell < resources->cell_count; cell++)
        dual->owners[cell] = CW_NONE;
    cw_dual_copy_prices(dual);
}

void cw_dual_free(struct cw_dual *dual)
{
    free(dual->owners);
    free(dual->is_barred);
    free(dual->prices);
    free(dual->best_prices);
    free(dual->usage);
    free(dual->levels);
}

static double limited(double price)
{
    return fmin(fmax(price, 1e-30), 1e30);
}

void cw_dual_copy_prices(struct cw_dual *dual)
{
    const struct cw_resources *resources = dual->resources;
    for (uint32_t link = 0; link < resources->link_count; link++) {
        dual->prices[link] = resources->links[link].weight;
        for (uint32_t slot = 0; slot < resources->slots; slot++)
            dual->prices[power_at(resources, link, slot)] = limited(
                dual->prices[link] * cw_resources_turn(resources, link, slot)->inverse_level);
    }
}

static void set_levels(struct cw_dual *dual)
{
    const struct cw_resources *resources = dual->resources;
    for (uint32_t link = 0; link < resources->link_count; link++)
        for (uint32_t slot = 0; slot < resources->slots; slot++)
            cw_resources_set_level(&dual->levels[link * resources->slots + slot],
                                   dual->prices[link] /
                                       dual->prices[power_at(resources, link, slot)]);
}

/* No cell can take more than all the power, which tightens the bound for links with few cells. */
static double net_rate(const struct cw_dual *dual, uint32_t link, uint32_t cell, double *power)
{
    const struct cw_resources *resources = dual->resources;
    const struct cw_resources_tone *tone =
        cw_resources_tone(resources, link, resources->cells[cell].subcarrier);
    const struct cw_resources_turn *turn =
        &dual->levels[link * resources->slots + resources->cells[cell].slot];
    *power = 0;
    if (tone->noise >= turn->level)
        return 0;
    *power = cw_water_power(resources->water, (struct cw_subchannel){tone->noise, 1}, turn->level);
    if (*power < 1)
        return cw_resources_worth_at(resources, tone, turn);
    *power = 1;
    return tone->alone - turn->inverse_level;
}

double cw_dual_value(const struct cw_dual *dual, uint32_t link, uint32_t cell)
{
    double power;
    return dual->prices[link] * net_rate(dual, link, cell, &power);
}

/* The rate that a link would choose if it had to pay its weight for each nat. */
static double rate_wanted(const struct cw_dual *dual, uint32_t link)
{
    const struct cw_resources *resources = dual->resources;
    double free_choice =
        resources->is_fair ? 1 / dual->prices[link] - 1 / resources->bps_per_nat : 0;
    return fmax(resources->links[link].need, free_choice);
}

static double allot(struct cw_dual *dual, uint32_t cell)
{
    const struct cw_resources *resources = dual->resources;
    uint32_t best = dual->owners[cell], slot = resources->cells[cell].slot;
    double most = 0, power;
    for (uint32_t link = 0; dual->owners[cell] == CW_NONE && link < resources->link_count; link++) {
        double value = cw_dual_value(dual, link, cell);
        if (value > most && !dual->is_barred[link * resources->slots + slot]) {
            most = value;
            best = link;
        }
    }
    if (best == CW_NONE)
        return 0;
    double net = net_rate(dual, best, cell, &power);
    dual->usage[best] += net + power * dual->levels[best * resources->slots + slot].inverse_level;
    dual->usage[power_at(resources, best, slot)] += power;
    return dual->prices[best] * net;
}

static double evaluate(struct cw_dual *dual)
{
    struct cw_resources *resources = dual->resources;
    double income = 0, cost = 0;
    set_levels(dual);
    memset(dual->usage, 0, dual->price_count * sizeof *dual->usage);
    for (uint32_t cell = 0; cell < resources->cell_count; cell++)
        income += allot(dual, cell);
    for (uint32_t link = 0; link < resources->link_count; link++) {
        double rate = rate_wanted(dual, link);
        income += cw_resources_utility(resources, rate);
        cost += dual->prices[link] * rate;
        for (uint32_t slot = 0; resources->links[link].sender == link && slot < resources->slots;
             slot++)
            income += dual->prices[power_at(resources, link, slot)];
    }
    resources->work +=
        (uint64_t)resources->link_count * (resources->cell_count + 10 * resources->slots);
    return income * (1 + 1e-12) - cost; /* rounded up, as large prices cancel */
}

/* A link's water level moves with its use of power alone, so its price of power follows its weight.
 */
static void adjust(struct cw_dual *dual, double step)
{
    const struct cw_resources *resources = dual->resources;
    for (uint32_t link = 0; link < resources->link_count; link++) {
        double wanted = rate_wanted(dual, link), rate = dual->usage[link], old = dual->prices[link];
        double weight = old * exp(0.2 * step * (wanted - rate) / (fmax(wanted, rate) + 1e-30));
        dual->prices[link] = limited(fmax(weight, resources->is_fair ? 0 : 1));
        double follow = resources->links[link].shares ? 1 : dual->prices[link] / old;
        for (uint32_t slot = 0; resources->links[link].sender == link && slot < resources->slots;
             slot++) {
            size_t at = power_at(resources, link, slot);
            double excess = fmin(dual->usage[at] - 1, 1);
            /* Power that was free must be able to become dear in a few steps. */
            double price =
                excess > 0 ? fmax(dual->prices[at], 1e-3 * step * old) : dual->prices[at];
            dual->prices[at] = limited(price * follow * exp(step * excess));
        }
    }
}

double cw_dual_tighten(struct cw_dual *dual, int rounds, double step, double enough)
{
    size_t size = dual->price_count * sizeof *dual->prices;
    double best = evaluate(dual), decay = pow(rounds > 50 ? 0.003 : 0.2, 1.0 / rounds);
    memcpy(dual->best_prices, dual->prices, size);
    for (int round = 1; round < rounds && best > enough; round++) {
        adjust(dual, step);
        step *= decay;
        double bound = evaluate(dual);
        if (bound < best) {
            best = bound;
            memcpy(dual->best_prices, dual->prices, size);
        }
    }
    memcpy(dual->prices, dual->best_prices, size);
    set_levels(dual);
    return best;
}
