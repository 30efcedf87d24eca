/* Section 3.3.2: the node that is furthest behind takes its best cell, again and again. Until the
 * powers are final, a use interferes at the power that it brought to its node. */
#include "solvers/subcarriers/allocation.h"

struct bidding {
    struct cw_uplink_allocation *allocation;
    bool is_flat;
    double quantum_w;
    bool *conflicts;
    uint64_t *turns;  /* the slots in which a node may still gain */
    bool *is_barred;  /* by node, then cell */
    double **heard_w; /* noise and interference, by receiver and then cell */
    double *rates;
    double spare_w[CW_UPLINK_MAX_SLOTS];
};

static double flat_power_w(const struct bidding *bidding, uint32_t node, size_t cells)
{
    return fmin(bidding->quantum_w,
                bidding->allocation->uplink->nodes[node].max_power_w / (double)cells);
}

/* A node's rate in a slot on a budget, or -1 if that cannot meet the SINR on all its cells. */
static double rate_on(const struct bidding *bidding, uint32_t node, uint32_t slot, double budget_w)
{
    const struct cw_uplink_grant *grant = cw_uplink_grant(bidding->allocation, node, slot);
    const struct cw_subchannel *subchannels = grant->subchannels.items;
    size_t count = grant->subchannels.count;
    struct cw_water water = bidding->allocation->water;
    water.power = budget_w;
    double level = bidding->is_flat ? 0 : cw_water_level(water, subchannels, count);
    double rate = 0, used_w = 0, flat_w = flat_power_w(bidding, node, count);
    for (size_t i = 0; i < count; i++) {
        double power_w = bidding->is_flat ? flat_w : cw_water_power(water, subchannels[i], level);
        if (power_w < water.least_snr * subchannels[i].noise)
            return -1;
        rate += log1p(fmin(power_w / subchannels[i].noise, water.most_snr));
        used_w += power_w;
    }
    return bidding->is_flat || used_w <= budget_w * (1 + 1e-9) ? rate : -1;
}

static uint32_t best_cell(const struct bidding *bidding, uint32_t node)
{
    const struct cw_uplink *uplink = bidding->allocation->uplink;
    uint32_t receiver = uplink->nodes[node].receiver, best = CW_NONE;
    const double *gains = &uplink->gains[receiver][(size_t)node * uplink->subcarriers];
    const double *heard_w = bidding->heard_w[receiver];
    const bool *is_barred = &bidding->is_barred[(size_t)node * bidding->allocation->cell_count];
    /* Under this, even full power would not do. */
    double most = bidding->allocation->water.least_snr / uplink->nodes[node].max_power_w;
    for (uint32_t slot = 0; slot < uplink->slots; slot++)
        for (uint32_t n = 0, cell = slot * uplink->subcarriers;
             bidding->turns[node] >> slot & 1 && n < uplink->subcarriers; n++, cell++)
            if (gains[n] > most * heard_w[cell] && !is_barred[cell]) {
                most = gains[n] / heard_w[cell];
                best = cell;
            }
    return best;
}

static void set_rate(struct bidding *bidding, uint32_t node, uint32_t slot, double rate)
{
    struct cw_uplink_grant *grant = cw_uplink_grant(bidding->allocation, node, slot);
    bidding->rates[node] += rate - grant->rate;
    grant->rate = rate;
}

/* The rates of those who were on a cell before its last occupant. Returns what they lose together.
 */
static double assess_others(struct bidding *bidding, uint32_t cell, uint32_t count, double *rates)
{
    uint32_t slot = cell / bidding->allocation->uplink->subcarriers;
    double loss = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = cw_uplink_occupants(bidding->allocation, cell)[i].node;
        const struct cw_uplink_grant *grant = cw_uplink_grant(bidding->allocation, node, slot);
        cw_uplink_measure(bidding->allocation, node, slot, cell);
        rates[i] = rate_on(bidding, node, slot, grant->budget_w);
        loss += rates[i] < 0 ? INFINITY : grant->rate - rates[i];
    }
    return loss;
}

static void announce(struct bidding *bidding, uint32_t node, uint32_t cell, double power_w)
{
    const struct cw_uplink_allocation *allocation = bidding->allocation;
    const struct cw_uplink *uplink = allocation->uplink;
    for (uint32_t other = 0; other < uplink->node_count; other++) {
        if (allocation->counts[cell] == allocation->room ||
            bidding->conflicts[node * uplink->node_count + other])
            bidding->is_barred[(size_t)other * allocation->cell_count + cell] = true;
        if (bidding->heard_w[other])
            bidding->heard_w[other][cell] +=
                power_w * cw_uplink_gain(uplink, node, other, cell % uplink->subcarriers);
    }
}

/* A cell brings its node a quantum of power: more if it needs that to clear the SINR by half, and
 * less if that fills the modulation. It is taken if it adds more rate than it costs the others. */
static void try_cell(struct bidding *bidding, uint32_t node, uint32_t cell)
{
    struct cw_uplink_allocation *allocation = bidding->allocation;
    uint32_t slot = cell / allocation->uplink->subcarriers, others = allocation->counts[cell];
    struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
    double noise_w = cw_uplink_noise_w(allocation, node, cell), rates[CW_UPLINK_MAX_REUSE];
    double limit_w = allocation->uplink->nodes[node].max_power_w;
    double power_w = fmin(fmax(bidding->quantum_w, 1.5 * allocation->water.least_snr * noise_w),
                          fmin(allocation->water.most_snr * noise_w * 1.001, limit_w));
    double budget_w = fmin(grant->budget_w + fmin(power_w, bidding->spare_w[slot]), limit_w);
    cw_uplink_join(allocation, node, cell, power_w);
    double rate = rate_on(bidding, node, slot, budget_w), gain = rate - grant->rate;
    if (gain <= 0) {
        cw_uplink_leave(allocation, node, cell);
        bidding->turns[node] &= ~((uint64_t)1 << slot); /* its other cells there are worse */
    } else if (assess_others(bidding, cell, others, rates) >= gain) {
        cw_uplink_leave(allocation, node, cell);
        assess_others(bidding, cell, others, rates);
        bidding->is_barred[(size_t)node * allocation->cell_count + cell] = true;
    } else {
        for (uint32_t i = 0; i < others; i++)
            set_rate(bidding, cw_uplink_occupants(allocation, cell)[i].node, slot, rates[i]);
        set_rate(bidding, node, slot, rate);
        bidding->spare_w[slot] -= budget_w - grant->budget_w;
        grant->budget_w = budget_w;
        announce(bidding, node, cell, power_w);
    }
}

static uint32_t furthest_behind(const struct bidding *bidding)
{
    const struct cw_uplink *uplink = bidding->allocation->uplink;
    uint32_t best = CW_NONE;
    double least = INFINITY;
    for (uint32_t node = 1; node < uplink->node_count; node++)
        if (bidding->turns[node] && bidding->rates[node] < least * uplink->nodes[node].share) {
            least = bidding->rates[node] / uplink->nodes[node].share;
            best = node;
        }
    return best;
}

static struct bidding open_bidding(struct cw_uplink_allocation *allocation, bool is_flat)
{
    const struct cw_uplink *uplink = allocation->uplink;
    struct bidding bidding = {
        .allocation = allocation,
        .is_flat = is_flat,
        .quantum_w = uplink->total_power_w / uplink->subcarriers / allocation->room,
        .conflicts = cw_uplink_conflicts(uplink),
        .turns = cw_uplink_turns(uplink),
        .is_barred = cw_alloc((size_t)uplink->node_count * allocation->cell_count, sizeof(bool)),
        .heard_w = cw_alloc(uplink->node_count, sizeof *bidding.heard_w),
        .rates = cw_alloc(uplink->node_count, sizeof *bidding.rates)};
    for (uint32_t slot = 0; slot < uplink->slots; slot++)
        bidding.spare_w[slot] = uplink->total_power_w;
    for (uint32_t node = 0; node < uplink->node_count; node++) {
        if (!uplink->gains[node])
            continue;
        bidding.heard_w[node] = cw_alloc(allocation->cell_count, sizeof(double));
        for (uint32_t cell = 0; cell < allocation->cell_count; cell++)
            bidding.heard_w[node][cell] = uplink->noise_w;
    }
    return bidding;
}

static void close_bidding(struct bidding *bidding)
{
    for (uint32_t node = 0; node < bidding->allocation->uplink->node_count; node++)
        free(bidding->heard_w[node]);
    free(bidding->heard_w);
    free(bidding->conflicts);
    free(bidding->turns);
    free(bidding->is_barred);
    free(bidding->rates);
}

bool cw_uplink_allocate(struct cw_uplink_allocation *allocation, bool is_flat,
                        struct cw_deadline deadline)
{
    struct bidding bidding = open_bidding(allocation, is_flat);
    uint32_t node;
    while ((node = furthest_behind(&bidding)) != CW_NONE && !cw_deadline_has_passed(deadline)) {
        uint32_t cell = best_cell(&bidding, node);
        if (cell != CW_NONE)
            try_cell(&bidding, node, cell);
        else
            bidding.turns[node] = 0;
        /* In strict proportion nobody gains once one cannot, unless that one has nothing at all. */
        if (allocation->uplink->is_strict && !bidding.turns[node] && bidding.rates[node] > 0) {
            node = CW_NONE;
            break;
        }
    }
    for (uint32_t cell = 0; is_flat && cell < allocation->cell_count; cell++) {
        struct cw_uplink_occupant *occupant = cw_uplink_occupants(allocation, cell);
        size_t cells =
            cw_uplink_grant(allocation, occupant->node, cell / allocation->uplink->subcarriers)
                ->cells.count;
        if (allocation->counts[cell])
            occupant->power_w = flat_power_w(&bidding, occupant->node, cells);
    }
    close_bidding(&bidding);
    return node == CW_NONE;
}
