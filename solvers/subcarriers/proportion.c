/* Shen, Andrews and Evans's power step, extended to limits on each node and to interference. Each
 * round takes the interference as it stands, finds the highest rate per share that the powers
 * allow, and gives every node the water level that just reaches it. */
#include "solvers/subcarriers/allocation.h"

enum {
    CLIMBING_ROUNDS = 12,
    SETTLING_ROUNDS = 30,
};

static double power_at(const struct cw_uplink_air *air, const struct cw_tenancy *tenancy, size_t i,
                       double level)
{
    return cw_water_power(air->water, tenancy->vessels.items[i], CW_MIN(level, tenancy->top_level));
}

/* `slope` is the rate's, against the level's logarithm. */
static double rate_at(const struct cw_uplink_air *air, uint32_t node, double level, double *slope)
{
    double rate = 0, product = 1;
    *slope = 0;
    for (uint32_t slot = 0; slot < air->uplink->slots; slot++) {
        const struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
        for (size_t i = 0; i < tenancy->vessels.count; i++) {
            double noise = tenancy->vessels.items[i].noise,
                   power = power_at(air, tenancy, i, level);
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

static double rate_of(const struct cw_uplink_air *air, uint32_t node, double level)
{
    double slope;
    return rate_at(air, node, level, &slope);
}

/* Newton's method from the last answer, within a bracket that it halves when a step leaves it. */
static double level_for(const struct cw_uplink_air *air, uint32_t node, double target, double start)
{
    if (rate_of(air, node, INFINITY) <= target)
        return INFINITY;
    if (rate_of(air, node, 0) >= target)
        return 0;
    double low = -300, high = 300, at = start > 0 && start < INFINITY ? log(start) : 0, slope;
    for (int step = 0; step < 60; step++) {
        double missing = target - rate_at(air, node, exp(at), &slope);
        if (fabs(missing) <= 1e-9 * target)
            break;
        *(missing > 0 ? &low : &high) = at;
        at += slope > 0 ? missing / slope : copysign(2 + step, missing);
        if (!(at > low && at < high))
            at = (low + high) / 2;
    }
    return exp(at);
}

static double slot_power_w(const struct cw_uplink_air *air, uint32_t slot, const double *levels)
{
    double total_w = 0;
    for (uint32_t node = 1; node < air->uplink->node_count; node++) {
        const struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
        for (size_t i = 0; i < tenancy->vessels.count; i++)
            total_w += power_at(air, tenancy, i, levels[node]);
    }
    return total_w;
}

/* Sets the levels for a rate per share. False if some slot lacks the power. */
static bool aim_at(const struct cw_uplink_air *air, double rate, double *levels)
{
    for (uint32_t node = 1; node < air->uplink->node_count; node++)
        levels[node] = level_for(air, node, rate * air->uplink->nodes[node].share, levels[node]);
    for (uint32_t slot = 0; slot < air->uplink->slots; slot++)
        if (slot_power_w(air, slot, levels) > air->uplink->total_power_w)
            return false;
    return true;
}

static double highest_rate(const struct cw_uplink_air *air, double *levels)
{
    double low = 0, high = 0;
    for (uint32_t node = 1; node < air->uplink->node_count; node++) {
        double reach = rate_of(air, node, INFINITY) / air->uplink->nodes[node].share;
        if (reach > 0 && (high == 0 || (reach < high) == air->uplink->is_strict))
            high = reach;
    }
    if (aim_at(air, high, levels))
        return high;
    for (int step = 0; step < 50 && high - low > 1e-4 * high; step++) {
        double middle = (low + high) / 2;
        *(aim_at(air, middle, levels) ? &low : &high) = middle;
    }
    return low;
}

/* Gives up the noisiest cell that some nodes have in some slots; the ends are exclusive. */
static void shed(struct cw_uplink_air *air, uint32_t node, uint32_t node_end, uint32_t first_slot,
                 uint32_t slot_end)
{
    uint32_t worst_node = node, worst_cell = CW_NONE;
    double most = 0;
    for (; node < node_end; node++)
        for (uint32_t slot = first_slot; slot < slot_end; slot++) {
            const struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
            for (size_t i = 0; i < tenancy->cells.count; i++)
                if (tenancy->vessels.items[i].noise > most) {
                    most = tenancy->vessels.items[i].noise;
                    worst_node = node;
                    worst_cell = tenancy->cells.items[i];
                }
        }
    cw_uplink_leave(air, worst_node, worst_cell);
}

static double least_power_w(const struct cw_uplink_air *air, const struct cw_tenancy *tenancy)
{
    double total_w = 0;
    for (size_t i = 0; i < tenancy->vessels.count; i++)
        total_w += power_at(air, tenancy, i, 0);
    return total_w;
}

/* Measures a slot's interference, and sheds cells until the power covers the SINR on the rest. */
static void survey(struct cw_uplink_air *air, uint32_t slot)
{
    static const double dry[CW_UPLINK_MAX_NODES + 1];
    const struct cw_uplink *uplink = air->uplink;
    for (uint32_t node = 1; node < uplink->node_count; node++) {
        cw_uplink_measure(air, node, slot, CW_NONE);
        while (least_power_w(air, cw_uplink_tenancy(air, node, slot)) >
               uplink->nodes[node].max_power_w)
            shed(air, node, node + 1, slot, slot + 1);
    }
    while (slot_power_w(air, slot, dry) > uplink->total_power_w)
        shed(air, 1, uplink->node_count, slot, slot + 1);
    for (uint32_t node = 1; node < uplink->node_count; node++) {
        struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
        struct cw_water water = air->water;
        water.power = uplink->nodes[node].max_power_w;
        if (tenancy->vessels.count)
            tenancy->top_level =
                cw_water_level(water, tenancy->vessels.items, tenancy->vessels.count);
    }
}

/* A node that passes its rate even at the least SINR has too many cells. It keeps one at least. */
static void shed_surplus(struct cw_uplink_air *air, double rate)
{
    double one_cell = log1p(air->water.least_snr);
    for (uint32_t node = 1; node < air->uplink->node_count; node++)
        while (rate_of(air, node, 0) > fmax(rate * air->uplink->nodes[node].share, 1.5 * one_cell))
            shed(air, node, node + 1, 0, air->uplink->slots);
}

/* Returns the largest relative change. */
static double apply(struct cw_uplink_air *air, const double *levels)
{
    double change = 0;
    for (uint32_t node = 1; node < air->uplink->node_count; node++)
        for (uint32_t slot = 0; slot < air->uplink->slots; slot++) {
            const struct cw_tenancy *tenancy = cw_uplink_tenancy(air, node, slot);
            for (size_t i = 0; i < tenancy->cells.count; i++) {
                struct cw_tenant *tenant = cw_uplink_tenant(air, node, tenancy->cells.items[i]);
                double power_w = power_at(air, tenancy, i, levels[node]);
                change = fmax(change, fabs(tenant->power_w / power_w - 1));
                tenant->power_w = power_w;
            }
        }
    return change;
}

/* While it settles the rate only falls, which ends any swinging. */
void cw_uplink_proportion(struct cw_uplink_air *air)
{
    double *levels = cw_alloc(air->uplink->node_count, sizeof *levels), rate = 0;
    for (int round = 0; round < CLIMBING_ROUNDS + SETTLING_ROUNDS; round++) {
        for (uint32_t slot = 0; slot < air->uplink->slots; slot++)
            survey(air, slot);
        bool is_climbing = round < CLIMBING_ROUNDS;
        double highest = highest_rate(air, levels);
        rate = is_climbing ? highest : fmin(rate, highest);
        if (air->uplink->is_strict && round >= CLIMBING_ROUNDS / 2)
            shed_surplus(air, rate);
        aim_at(air, rate, levels);
        if (apply(air, levels) < 1e-4 && !is_climbing)
            break;
    }
    free(levels);
}
