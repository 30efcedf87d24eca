/* Shen, Andrews and Evans's power step, extended to limits on each node and to interference. Each
 * round takes the interference as it stands, finds the highest rate per share that the powers
 * allow, and gives every node the water level that just reaches it. */
#include "solvers/subcarriers/allocation.h"

enum {
    CLIMBING_ROUNDS = 12,
    SETTLING_ROUNDS = 30,
};

static double power_at(const struct cw_uplink_allocation *allocation,
                       const struct cw_uplink_grant *grant, size_t i, double level)
{
    return cw_water_power(allocation->water, grant->subchannels.items[i],
                          CW_MIN(level, grant->top_level));
}

/* `slope` is the rate's, against the level's logarithm. */
static double rate_at(const struct cw_uplink_allocation *allocation, uint32_t node, double level,
                      double *slope)
{
    double rate = 0, product = 1;
    *slope = 0;
    for (uint32_t slot = 0; slot < allocation->uplink->slots; slot++) {
        const struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
        for (size_t i = 0; i < grant->subchannels.count; i++) {
            double noise = grant->subchannels.items[i].noise,
                   power = power_at(allocation, grant, i, level);
            *slope += power == level - noise;
            product *= 1 + power / noise;
            if (product > 1e200) {
                rate += log(product);
                product = 1;
            }
        }
    }
    return rate + log(product);
}

static double rate_of(const struct cw_uplink_allocation *allocation, uint32_t node, double level)
{
    double slope;
    return rate_at(allocation, node, level, &slope);
}

/* Newton's method from the last answer, within a bracket that it halves when a step leaves it. */
static double level_for(const struct cw_uplink_allocation *allocation, uint32_t node, double target,
                        double start)
{
    if (rate_of(allocation, node, INFINITY) <= target)
        return INFINITY;
    if (rate_of(allocation, node, 0) >= target)
        return 0;
    double low = -300, high = 300, at = start > 0 && start < INFINITY ? log(start) : 0, slope;
    for (int step = 0; step < 60; step++) {
        double missing = target - rate_at(allocation, node, exp(at), &slope);
        if (fabs(missing) <= 1e-9 * target)
            break;
        *(missing > 0 ? &low : &high) = at;
        at += slope > 0 ? missing / slope : copysign(2 + step, missing);
        if (!(at > low && at < high))
            at = (low + high) / 2;
    }
    return exp(at);
}

static double slot_power_w(const struct cw_uplink_allocation *allocation, uint32_t slot,
                           const double *levels)
{
    double total_w = 0;
    for (uint32_t node = 1; node < allocation->uplink->node_count; node++) {
        const struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
        for (size_t i = 0; i < grant->subchannels.count; i++)
            total_w += power_at(allocation, grant, i, levels[node]);
    }
    return total_w;
}

/* Sets the levels for a rate per share. False if some slot lacks the power. */
static bool aim_at(const struct cw_uplink_allocation *allocation, double rate, double *levels)
{
    for (uint32_t node = 1; node < allocation->uplink->node_count; node++)
        levels[node] =
            level_for(allocation, node, rate * allocation->uplink->nodes[node].share, levels[node]);
    for (uint32_t slot = 0; slot < allocation->uplink->slots; slot++)
        if (slot_power_w(allocation, slot, levels) > allocation->uplink->total_power_w)
            return false;
    return true;
}

static double highest_rate(const struct cw_uplink_allocation *allocation, double *levels)
{
    double low = 0, high = 0;
    for (uint32_t node = 1; node < allocation->uplink->node_count; node++) {
        double reach = rate_of(allocation, node, INFINITY) / allocation->uplink->nodes[node].share;
        if (reach > 0 && (high == 0 || (reach < high) == allocation->uplink->is_strict))
            high = reach;
    }
    if (aim_at(allocation, high, levels))
        return high;
    for (int step = 0; step < 50 && high - low > 1e-4 * high; step++) {
        double middle = (low + high) / 2;
        *(aim_at(allocation, middle, levels) ? &low : &high) = middle;
    }
    return low;
}

/* Gives up the noisiest cell that some nodes have in some slots; the ends are exclusive. */
static void shed(struct cw_uplink_allocation *allocation, uint32_t node, uint32_t node_end,
                 uint32_t first_slot, uint32_t slot_end)
{
    uint32_t worst_node = node, worst_cell = CW_NONE;
    double most = 0;
    for (; node < node_end; node++)
        for (uint32_t slot = first_slot; slot < slot_end; slot++) {
            const struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
            for (size_t i = 0; i < grant->cells.count; i++)
                if (grant->subchannels.items[i].noise > most) {
                    most = grant->subchannels.items[i].noise;
                    worst_node = node;
                    worst_cell = grant->cells.items[i];
                }
        }
    cw_uplink_leave(allocation, worst_node, worst_cell);
}

static double least_power_w(const struct cw_uplink_allocation *allocation,
                            const struct cw_uplink_grant *grant)
{
    double total_w = 0;
    for (size_t i = 0; i < grant->subchannels.count; i++)
        total_w += power_at(allocation, grant, i, 0);
    return total_w;
}

/* Measures a slot's interference, and sheds cells until the power covers the SINR on the rest. */
static void survey(struct cw_uplink_allocation *allocation, uint32_t slot)
{
    static const double dry[CW_UPLINK_MAX_NODES + 1];
    const struct cw_uplink *uplink = allocation->uplink;
    for (uint32_t node = 1; node < uplink->node_count; node++) {
        cw_uplink_measure(allocation, node, slot, CW_NONE);
        while (least_power_w(allocation, cw_uplink_grant(allocation, node, slot)) >
               uplink->nodes[node].max_power_w)
            shed(allocation, node, node + 1, slot, slot + 1);
    }
    while (slot_power_w(allocation, slot, dry) > uplink->total_power_w)
        shed(allocation, 1, uplink->node_count, slot, slot + 1);
    for (uint32_t node = 1; node < uplink->node_count; node++) {
        struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
        struct cw_water water = allocation->water;
        water.power = uplink->nodes[node].max_power_w;
        if (grant->subchannels.count)
            grant->top_level =
                cw_water_level(water, grant->subchannels.items, grant->subchannels.count);
    }
}

/* A node that passes its rate even at the least SINR has too many cells. It keeps one at least. */
static void shed_surplus(struct cw_uplink_allocation *allocation, double rate)
{
    double one_cell = log1p(allocation->water.least_snr);
    for (uint32_t node = 1; node < allocation->uplink->node_count; node++)
        while (rate_of(allocation, node, 0) >
               fmax(rate * allocation->uplink->nodes[node].share, 1.5 * one_cell))
            shed(allocation, node, node + 1, 0, allocation->uplink->slots);
}

/* Returns the largest relative change. */
static double apply(struct cw_uplink_allocation *allocation, const double *levels)
{
    double change = 0;
    for (uint32_t node = 1; node < allocation->uplink->node_count; node++)
        for (uint32_t slot = 0; slot < allocation->uplink->slots; slot++) {
            const struct cw_uplink_grant *grant = cw_uplink_grant(allocation, node, slot);
            for (size_t i = 0; i < grant->cells.count; i++) {
                struct cw_uplink_occupant *occupant =
                    cw_uplink_occupant(allocation, node, grant->cells.items[i]);
                double power_w = power_at(allocation, grant, i, levels[node]);
                change = fmax(change, fabs(occupant->power_w / power_w - 1));
                occupant->power_w = power_w;
            }
        }
    return change;
}

/* While it settles the rate only falls, which ends any swinging. */
void cw_uplink_proportion(struct cw_uplink_allocation *allocation)
{
    double *levels = cw_alloc(allocation->uplink->node_count, sizeof *levels), rate = 0;
    for (int round = 0; round < CLIMBING_ROUNDS + SETTLING_ROUNDS; round++) {
        for (uint32_t slot = 0; slot < allocation->uplink->slots; slot++)
            survey(allocation, slot);
        bool is_climbing = round < CLIMBING_ROUNDS;
        double highest = highest_rate(allocation, levels);
        rate = is_climbing ? highest : fmin(rate, highest);
        if (allocation->uplink->is_strict && round >= CLIMBING_ROUNDS / 2)
            shed_surplus(allocation, rate);
        aim_at(allocation, rate, levels);
        if (apply(allocation, levels) < 1e-4 && !is_climbing)
            break;
    }
    free(levels);
}
