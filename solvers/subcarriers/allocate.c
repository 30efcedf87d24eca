/* Section 3.3.2: the node that is furthest behind takes its best cell, again and again. Until the
 * powers are final, a use interferes at the power that it brought to its node. */
#include "solvers/subcarriers/allocation.h"

struct market {
    struct cw_uplink_air *air;
    bool is_flat;
    double quantum_w;
    bool *conflicts;
    uint64_t *turns;  /* the slots in which a node may still gain */
    bool *is_barred;  /* by node, then cell */
    double **heard_w; /* noise and interference, by receiver and then cell */
    double *rates;
    double spare_w[CW_UPLINK_MAX_SLOTS];
};

static double flat_power_w(const struct market *market, uint32_t node, size_t cells)
{
    return fmin(market->quantum_w, market->air->uplink->nodes[node].max_power_w / (double)cells);
}

/* A node's rate in a slot on a budget, or -1 if that cannot meet the SINR on all its cells. */
static double rate_on(const struct market *market, uint32_t node, uint32_t slot, double budget_w)
{
    const struct cw_tenancy *tenancy = cw_uplink_tenancy(market->air, node, slot);
    const struct cw_vessel *vessels = tenancy->vessels.items;
    size_t count = tenancy->vessels.count;
    struct cw_water water = market->air->water;
    water.power = budget_w;
    double level = market->is_flat ? 0 : cw_water_level(water, vessels, count);
    double rate = 0, used_w = 0, flat_w = flat_power_w(market, node, count);
    for (size_t i = 0; i < count; i++) {
        double power_w = market->is_flat ? flat_w : cw_water_power(water, vessels[i], level);
        if (power_w < water.least_snr * vessels[i].noise)
            return -1;
        rate += log1p(fmin(power_w / vessels[i].noise, water.most_snr));
        used_w += power_w;
    }
    return market->is_flat || used_w <= budget_w * (1 + 1e-9) ? rate : -1;
}

static uint32_t best_cell(const struct market *market, uint32_t node)
{
    const struct cw_uplink *uplink = market->air->uplink;
    uint32_t receiver = uplink->nodes[node].receiver, best = CW_NONE;
    const double *gains = &uplink->gains[receiver][(size_t)node * uplink->subcarriers];
    const double *heard_w = market->heard_w[receiver];
    const bool *is_barred = &market->is_barred[(size_t)node * market->air->cell_count];
    /* Under this, even full power would not do. */
    double most = market->air->water.least_snr / uplink->nodes[node].max_power_w;
    for (uint32_t slot = 0; slot < uplink->slots; slot++)
        for (uint32_t n = 0, cell = slot * uplink->subcarriers;
             market->turns[node] >> slot & 1 && n < uplink->subcarriers; n++, cell++)
            if (gains[n] > most * heard_w[cell] && !is_barred[cell]) {
                most = gains[n] / heard_w[cell];
                best = cell;
            }
    return best;
}

static void set_rate(struct market *market, uint32_t node, uint32_t slot, double rate)
{
    struct cw_tenancy *tenancy = cw_uplink_tenancy(market->air, node, slot);
    market->rates[node] += rate - tenancy->rate;
    tenancy->rate = rate;
}

/* The rates of those who were on a cell before its last tenant. Returns what they lose together. */
static double assess_others(struct market *market, uint32_t cell, uint32_t count, double *rates)
{
    uint32_t slot = cell / market->air->uplink->subcarriers;
    double loss = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = cw_uplink_tenants(market->air, cell)[i].node;
        const struct cw_tenancy *tenancy = cw_uplink_tenancy(market->air, node, slot);
        cw_uplink_measure(market->air, node, slot, cell);
        rates[i] = rate_on(market, node, slot, tenancy->budget_w);
        loss += rates[i] < 0 ? INFINITY : tenancy->rate - rates[i];
    }
    return loss;
}

static void announce(struct market *market, uint32_t node, uint32_t cell, double power_w)
{
    const struct cw_uplink_air *air = market->air;
    const struct cw_uplink *uplink = air->uplink;
    for (uint32_t other = 0; other < uplink->node_count; other++) {
        if (air->counts[cell] == air->room || market->conflicts[node * uplink->node_count + other])
            market->is_barred[(size_t)other * air->cell_count + cell] = true;
        if (market->heard_w[other])
            market->heard_w[other][cell] +=
                power_w * cw_uplink_gain(uplink, node, other, cell % uplink->subcarriers);
    }
}

/* A cell brings its node a quantum of power: more if it needs that to clear the SINR by half, and
 * less if that fills the modulation. It is taken if it adds more rate than it costs the others. */
static void try_cell(struct market *market, uint32_t node, uint32_t cell)
{
    struct cw_uplink_air *air = market->air;
    uint32_t slot = cell / air->uplink->subcarriers, others = air->counts[cell];
    struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
    double noise_w = cw_uplink_noise_w(air, node, cell), rates[CW_UPLINK_MAX_REUSE];
    double limit_w = air->uplink->nodes[node].max_power_w;
    double power_w = fmin(fmax(market->quantum_w, 1.5 * air->water.least_snr * noise_w),
                          fmin(air->water.most_snr * noise_w * 1.001, limit_w));
    double budget_w = fmin(tenancy->budget_w + fmin(power_w, market->spare_w[slot]), limit_w);
    cw_uplink_join(air, node, cell, power_w);
    double rate = rate_on(market, node, slot, budget_w), gain = rate - tenancy->rate;
    if (gain <= 0) {
        cw_uplink_leave(air, node, cell);
        market->turns[node] &= ~((uint64_t)1 << slot); /* its other cells there are worse */
    } else if (assess_others(market, cell, others, rates) >= gain) {
        cw_uplink_leave(air, node, cell);
        assess_others(market, cell, others, rates);
        market->is_barred[(size_t)node * air->cell_count + cell] = true;
    } else {
        for (uint32_t i = 0; i < others; i++)
            set_rate(market, cw_uplink_tenants(air, cell)[i].node, slot, rates[i]);
        set_rate(market, node, slot, rate);
        market->spare_w[slot] -= budget_w - tenancy->budget_w;
        tenancy->budget_w = budget_w;
        announce(market, node, cell, power_w);
    }
}

static uint32_t furthest_behind(const struct market *market)
{
    const struct cw_uplink *uplink = market->air->uplink;
    uint32_t best = CW_NONE;
    double least = INFINITY;
    for (uint32_t node = 1; node < uplink->node_count; node++)
        if (market->turns[node] && market->rates[node] < least * uplink->nodes[node].share) {
            least = market->rates[node] / uplink->nodes[node].share;
            best = node;
        }
    return best;
}

static struct market open_market(struct cw_uplink_air *air, bool is_flat)
{
    const struct cw_uplink *uplink = air->uplink;
    struct market market = {
        .air = air,
        .is_flat = is_flat,
        .quantum_w = uplink->total_power_w / uplink->subcarriers / air->room,
        .conflicts = cw_uplink_conflicts(uplink),
        .turns = cw_uplink_turns(uplink),
        .is_barred = cw_alloc((size_t)uplink->node_count * air->cell_count, sizeof(bool)),
        .heard_w = cw_alloc(uplink->node_count, sizeof *market.heard_w),
        .rates = cw_alloc(uplink->node_count, sizeof *market.rates)};
    for (uint32_t slot = 0; slot < uplink->slots; slot++)
        market.spare_w[slot] = uplink->total_power_w;
    for (uint32_t node = 0; node < uplink->node_count; node++) {
        if (!uplink->gains[node])
            continue;
        market.heard_w[node] = cw_alloc(air->cell_count, sizeof(double));
        for (uint32_t cell = 0; cell < air->cell_count; cell++)
            market.heard_w[node][cell] = uplink->noise_w;
    }
    return market;
}

static void close_market(struct market *market)
{
    for (uint32_t node = 0; node < market->air->uplink->node_count; node++)
        free(market->heard_w[node]);
    free(market->heard_w);
    free(market->conflicts);
    free(market->turns);
    free(market->is_barred);
    free(market->rates);
}

bool cw_uplink_allocate(struct cw_uplink_air *air, bool is_flat, struct cw_deadline deadline)
{
    struct market market = open_market(air, is_flat);
    uint32_t node;
    while ((node = furthest_behind(&market)) != CW_NONE && !cw_deadline_has_passed(deadline)) {
        uint32_t cell = best_cell(&market, node);
        if (cell != CW_NONE)
            try_cell(&market, node, cell);
        else
            market.turns[node] = 0;
        /* In strict proportion nobody gains once one cannot, unless that one has nothing at all. */
        if (air->uplink->is_strict && !market.turns[node] && market.rates[node] > 0) {
            node = CW_NONE;
            break;
        }
    }
    for (uint32_t cell = 0; is_flat && cell < air->cell_count; cell++) {
        struct cw_tenant *tenant = cw_uplink_tenants(air, cell);
        size_t cells =
            cw_uplink_tenancy(air, tenant->node, cell / air->uplink->subcarriers)->cells.count;
        if (air->counts[cell])
            tenant->power_w = flat_power_w(&market, tenant->node, cells);
    }
    close_market(&market);
    return node == CW_NONE;
}
