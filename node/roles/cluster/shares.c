#include "node/roles/cluster/shares.h"

/* Free subcarriers go first, since nobody has to wait for them. */
enum {
    EVENING_BID = 1,
    PRYING_BID = 2,
    FILLING_BID = 3,
};

/* A cluster. */
struct stake {
    struct cw_point centre;
    double demand_bps;
    struct cw_band held, free;
    uint32_t count; /* of `held` */
};

struct table {
    const struct cw_cluster_settings *settings;
    CW_LIST(struct stake) stakes; /* the node's own cluster is the first */
};

static bool contend(const struct table *table, const struct stake *a, const struct stake *b)
{
    return cw_cluster_is_within(a->centre, b->centre, cw_cluster_reach_m(table->settings));
}

static struct stake *stake_at(struct table *table, struct cw_point centre)
{
    for (size_t i = 0; i < table->stakes.count; i++)
        if (cw_point_equal(table->stakes.items[i].centre, centre))
            return &table->stakes.items[i];
    CW_PUSH(table->stakes, (struct stake){.centre = centre});
    return &table->stakes.items[table->stakes.count - 1];
}

static struct table table_of(const struct cw_seats *seats)
{
    struct table table = {.settings = seats->settings};
    stake_at(&table, seats->own.centre);
    for (size_t i = 0; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (!seat->has_centre)
            continue;
        struct stake *stake = stake_at(&table, seat->centre);
        stake->demand_bps += seat->demand_bps;
        stake->held = cw_band_either(stake->held, seat->held);
    }
    for (size_t i = 0; i < table.stakes.count; i++) {
        struct stake *stake = &table.stakes.items[i];
        stake->count = cw_band_count(stake->held);
        if (stake->demand_bps > 0)
            stake->free = cw_band_whole(table.settings->radio.subcarriers);
        for (size_t k = 0; k < table.stakes.count; k++)
            if (contend(&table, stake, &table.stakes.items[k]))
                stake->free = cw_band_without(stake->free, table.stakes.items[k].held);
    }
    return table;
}

static double wealth(const struct stake *stake, uint32_t count)
{
    return stake->demand_bps > 0 ? count / stake->demand_bps : INFINITY;
}

/* Every node must order two clusters alike. */
static bool is_poorer(const struct stake *a, const struct stake *b)
{
    if (wealth(a, a->count) != wealth(b, b->count))
        return wealth(a, a->count) < wealth(b, b->count);
    if (a->demand_bps != b->demand_bps)
        return a->demand_bps > b->demand_bps;
    return a->centre.x_m != b->centre.x_m ? a->centre.x_m < b->centre.x_m
                                          : a->centre.y_m < b->centre.y_m;
}

/* Deals out the free subcarriers, each to the poorest cluster that can use one. Taking the lowest
 * packs distant clusters onto the same ones. Returns what the node's own cluster gets. */
static struct cw_band deal(struct table *table)
{
    struct stake *stakes = table->stakes.items;
    struct cw_band dealt = {0};
    while (!cw_band_is_empty(stakes->free)) {
        struct stake *poorest = stakes;
        for (size_t i = 1; i < table->stakes.count; i++)
            if (!cw_band_is_empty(stakes[i].free) && is_poorer(&stakes[i], poorest))
                poorest = &stakes[i];
        struct cw_band one = cw_band_lowest(poorest->free, 1);
        poorest->count++;
        if (poorest == stakes)
            dealt = cw_band_either(dealt, one);
        for (size_t i = 0; i < table->stakes.count; i++)
            if (contend(table, poorest, &stakes[i]))
                stakes[i].free = cw_band_without(stakes[i].free, one);
    }
    return dealt;
}

/* Leaves only the clusters that contend with the node's own. True if one has a subcarrier to take.
 */
static bool keep_contenders(struct table *table)
{
    struct stake *stakes = table->stakes.items;
    size_t kept = 1;
    bool is_filling = false;
    for (size_t i = 1; i < table->stakes.count; i++) {
        if (contend(table, stakes, &stakes[i])) {
            is_filling |= !cw_band_is_empty(stakes[i].free);
            stakes[kept++] = stakes[i];
        }
    }
    table->stakes.count = kept;
    return is_filling;
}

/* The subcarrier whose poorest holder would be left richest, if that is above `least`. */
static uint32_t cheapest(const struct table *table, double least)
{
    const struct stake *stakes = table->stakes.items;
    uint32_t best = CW_NONE;
    for (uint32_t n = 0; n < table->settings->radio.subcarriers; n++) {
        double left = cw_band_has(&stakes->held, n) ? 0 : INFINITY;
        for (size_t i = 1; i < table->stakes.count && left > least; i++)
            if (cw_band_has(&stakes[i].held, n))
                left = fmin(left, wealth(&stakes[i], stakes[i].count - 1));
        if (left > least) {
            least = left;
            best = n;
        }
    }
    return best;
}

/* Takes subcarriers whose holders all stay richer than the node's cluster was. Each such step
 * raises the sorted list of wealths, so prying ends. */
static struct cw_band pry(struct table *table)
{
    struct stake *stakes = table->stakes.items;
    struct cw_band pried = {0};
    uint32_t n = cheapest(table, (1 + table->settings->hysteresis) * wealth(stakes, stakes->count));
    for (; n != CW_NONE; n = cheapest(table, wealth(stakes, stakes->count))) {
        for (size_t i = 1; i < table->stakes.count; i++) {
            stakes[i].count -= cw_band_has(&stakes[i].held, n);
            cw_band_remove(&stakes[i].held, n);
        }
        cw_band_add(&stakes->held, n);
        cw_band_add(&pried, n);
        stakes->count++;
    }
    return pried;
}

/* A node's part of its cluster's `total`. The first, which is likely the head, gets the least. */
static uint32_t quota(const struct cw_seats *seats, const struct cw_seat *seat, uint32_t total)
{
    uint32_t rank = 0, fellows = 1;
    for (size_t i = 0; i < seats->near.count; i++) {
        const struct cw_seat *other = seats->near.items[i];
        if (other != seat && cw_seats_is_fellow(seats, other)) {
            fellows++;
            rank += cw_seat_precedes(other, seat);
        }
    }
    uint32_t keepers = CW_MIN(fellows, seats->settings->keepers);
    return rank < keepers ? (total + rank) / keepers : 0;
}

/* What fellows keep beyond their parts. */
static struct cw_band excess(const struct cw_seats *seats, uint32_t total)
{
    struct cw_band excess = {0};
    for (size_t i = 1; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        uint32_t count = cw_seats_is_fellow(seats, seat) ? cw_band_count(seat->held) : 0;
        uint32_t part = count ? quota(seats, seat, total) : 0;
        if (count > part)
            excess = cw_band_either(excess, cw_band_lowest(seat->held, count - part));
    }
    return excess;
}

static bool is_forming(const struct cw_seats *seats)
{
    for (size_t i = 0; i < seats->near.count; i++)
        if (!seats->near.items[i]->has_centre)
            return true;
    return false;
}

struct cw_share_move cw_shares_plan(const struct cw_seats *seats, bool is_impatient)
{
    if (quota(seats, &seats->own, CW_BAND_SIZE) == 0 || (!is_impatient && is_forming(seats)))
        return (struct cw_share_move){0};
    struct table table = table_of(seats);
    struct stake own = table.stakes.items[0];
    struct cw_share_move move = {0};
    if (!cw_band_is_empty(own.free)) {
        move.taken = is_impatient ? own.free : deal(&table);
        move.bid = FILLING_BID;
    } else if (!keep_contenders(&table) || is_impatient) {
        move.taken = move.cleared = pry(&table);
        move.bid = PRYING_BID;
    }
    free(table.stakes.items);

    uint32_t total = own.count + cw_band_count(move.taken);
    uint32_t part = quota(seats, &seats->own, total), kept = cw_band_count(seats->own.held);
    if (kept >= part)
        return (struct cw_share_move){0};
    if (move.bid == PRYING_BID && total == own.count && 2 * kept < part)
        move = (struct cw_share_move){excess(seats, total), .bid = EVENING_BID};
    move.taken = cw_band_lowest(move.taken, part - kept);
    move.cleared = cw_band_either(move.cleared, move.taken);
    move.bid = cw_band_is_empty(move.taken) ? 0 : move.bid + 1 / (2.0 + own.count);
    return move;
}
