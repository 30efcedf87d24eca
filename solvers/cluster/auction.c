/* Steps 1 and 2 spread each link's power over every subcarrier, which misjudges a link that ends up
 * with few. So sweeps follow that offer each cell again at the present water levels. They keep
 * running sums in place of water-filling, and so take constant time an offer. */
#include "solvers/cluster/steps.h"

enum {
    FIRST_SWEEPS = 3,
    SHARED_SWEEPS = 12, /* as the split of power must settle too */
    PRICED_SWEEPS = 60,
};

/* The cells of a slot that draw on one power. */
struct pool {
    double count, volume; /* the power, and the cells' noise */
    struct cw_resources_turn water;
};

struct bidder {
    uint32_t pool; /* the link whose pools it uses */
    double power, rate, price;
};

struct auction {
    struct cw_resources *resources;
    bool *is_open;
    uint32_t *owners;
    struct bidder *bidders;
    struct pool *pools;
};

static struct pool *pool_of(const struct auction *auction, uint32_t link, uint32_t slot)
{
    return &auction->pools[auction->bidders[link].pool * auction->resources->slots + slot];
}

/* Links of one sender pool their power, unless some of them have a claim to a part of it. */
static struct auction start(struct cw_resources *resources)
{
    size_t links = resources->link_count;
    struct auction auction = {resources, cw_cluster_take_turns(resources),
                              cw_alloc(resources->cell_count, sizeof *auction.owners),
                              cw_alloc(links, sizeof *auction.bidders),
                              cw_alloc(links * resources->slots, sizeof *auction.pools)};
    for (uint32_t link = 0; link < links; link++) {
        uint32_t sender = resources->links[link].sender, count = 0;
        bool splits = resources->is_fair;
        for (uint32_t other = sender; other != CW_NONE; other = resources->links[other].sibling) {
            splits |= resources->links[other].need > 0;
            count++;
        }
        auction.bidders[link] =
            splits ? (struct bidder){link, 1.0 / count, 0, 1} : (struct bidder){sender, 1, 0, 1};
    }
    return auction;
}

static void finish(struct auction *auction)
{
    free(auction->is_open);
    free(auction->owners);
    free(auction->bidders);
    free(auction->pools);
}

/* Equation 7. */
static void allocate_at_equal_power(struct auction *auction)
{
    const struct cw_resources *resources = auction->resources;
    double rates[CW_CLUSTER_MAX_LINKS];
    for (uint32_t n = 0; n < resources->subcarriers; n++) {
        /* For throughput, the ratios rank the links as their rates would. */
        for (uint32_t link = 0; link < resources->link_count; link++) {
            double snr =
                1 / (cw_resources_tone(resources, link, n)->noise * resources->subcarriers);
            rates[link] = resources->is_fair ? log1p(snr) : snr;
        }
        for (uint32_t slot = 0; slot < resources->slots; slot++) {
            uint32_t best = CW_NONE;
            double most = 0;
            for (uint32_t link = 0; link < resources->link_count; link++) {
                double bid =
                    rates[link] * cw_resources_slope(resources, auction->bidders[link].rate);
                if (bid > most && auction->is_open[link * resources->slots + slot]) {
                    most = bid;
                    best = link;
                }
            }
            auction->owners[slot * resources->subcarriers + n] = best;
            if (best != CW_NONE)
                auction->bidders[best].rate += rates[best];
        }
    }
}

static void pour(struct pool *pool, double count, double noise)
{
    pool->count += count;
    pool->volume += count * noise;
    bool is_wet = pool->count > 0 && pool->volume > 0;
    cw_resources_set_level(&pool->water, is_wet ? pool->volume / pool->count : INFINITY);
}

/* Works the sums out afresh, and frees the cells that get no power. True if there were any. */
static bool tally(struct auction *auction)
{
    const struct cw_resources *resources = auction->resources;
    for (uint32_t link = 0; link < resources->link_count; link++) {
        auction->bidders[link].rate = 0;
        for (uint32_t slot = 0; slot < resources->slots; slot++)
            *pool_of(auction, link, slot) = (struct pool){.volume = auction->bidders[link].power};
    }
    for (uint32_t cell = 0; cell < resources->cell_count; cell++)
        if (auction->owners[cell] != CW_NONE) {
            struct pool *pool =
                pool_of(auction, auction->owners[cell], resources->cells[cell].slot);
            pool->count++;
            pool->volume += cw_resources_tone(resources, auction->owners[cell],
                                              resources->cells[cell].subcarrier)
                                ->noise;
        }
    for (uint32_t pool = 0; pool < resources->link_count * resources->slots; pool++)
        pour(&auction->pools[pool], 0, 0);
    bool has_dried = false;
    for (uint32_t cell = 0; cell < resources->cell_count; cell++) {
        uint32_t link = auction->owners[cell];
        if (link == CW_NONE)
            continue;
        double rate =
            cw_resources_tone(resources, link, resources->cells[cell].subcarrier)->log_snr +
            pool_of(auction, link, resources->cells[cell].slot)->water.log_level;
        if (rate > 0) {
            auction->bidders[link].rate += CW_MIN(rate, resources->most_rate);
        } else {
            auction->owners[cell] = CW_NONE;
            has_dried = true;
        }
    }
    return has_dried;
}

/* What one more cell adds to a pool's rate. */
static double gain_of(const struct cw_resources *resources, const struct pool *pool,
                      const struct cw_resources_tone *tone)
{
    if (tone->noise >= pool->water.level)
        return 0;
    double gain = (pool->count + 1) * log((pool->volume + tone->noise) / (pool->count + 1)) +
                  tone->log_snr - (pool->count > 0 ? pool->count * pool->water.log_level : 0);
    return gain > 0 ? CW_MIN(gain, resources->most_rate) : 0;
}

static void offer(struct auction *auction, uint32_t cell)
{
    const struct cw_resources *resources = auction->resources;
    uint32_t slot = resources->cells[cell].slot, n = resources->cells[cell].subcarrier;
    uint32_t owner = auction->owners[cell], best = CW_NONE;
    double most = 0, best_gain = 0;
    if (owner != CW_NONE)
        pour(pool_of(auction, owner, slot), -1, cw_resources_tone(resources, owner, n)->noise);
    /* The owner bids first, as its bid rules most others out. */
    for (uint32_t i = 0, link = owner == CW_NONE ? 0 : owner; i < resources->link_count;
         i++, link = link + 1 < resources->link_count ? link + 1 : 0) {
        struct bidder *bidder = &auction->bidders[link];
        const struct cw_resources_tone *tone = cw_resources_tone(resources, link, n);
        const struct pool *pool = pool_of(auction, link, slot);
        double at_most = cw_resources_worth_at(resources, tone, &pool->water) * bidder->price;
        if (link != owner && (at_most * cw_resources_slope(resources, bidder->rate) <= most ||
                              !auction->is_open[link * resources->slots + slot]))
            continue;
        double gain = gain_of(resources, pool, tone);
        if (link == owner)
            bidder->rate = CW_MAX(bidder->rate - gain, 0);
        double bid =
            resources->is_fair ? log1p(gain * cw_resources_slope(resources, bidder->rate)) : gain;
        if (bid * bidder->price > most) {
            most = bid * bidder->price;
            best = link;
            best_gain = gain;
        }
    }
    auction->owners[cell] = best;
    if (best != CW_NONE) {
        pour(pool_of(auction, best, slot), 1, cw_resources_tone(resources, best, n)->noise);
        auction->bidders[best].rate += best_gain;
    }
}

static void sweep(struct auction *auction)
{
    struct cw_resources *resources = auction->resources;
    while (tally(auction))
        resources->work += resources->cell_count;
    for (uint32_t n = 0; n < resources->subcarriers; n++)
        for (uint32_t slot = 0; slot < resources->slots; slot++)
            offer(auction, slot * resources->subcarriers + n);
    resources->work += (uint64_t)resources->cell_count * (resources->link_count + 12);
}

/* What more power would bring a link, for each unit; 0 if it has no cells. */
static double marginal_utility_of(const struct auction *auction, uint32_t link)
{
    const struct bidder *bidder = &auction->bidders[link];
    double sum = 0, slots = 0;
    for (uint32_t slot = 0; slot < auction->resources->slots; slot++) {
        sum += pool_of(auction, link, slot)->water.inverse_level;
        slots += pool_of(auction, link, slot)->count > 0;
    }
    return sum > 0
               ? bidder->price * cw_resources_slope(auction->resources, bidder->rate) * sum / slots
               : 0;
}

/* Moves a sender's power towards those of its links that it brings most. */
static void resplit(struct auction *auction, uint32_t sender)
{
    const struct cw_resources_link *links = auction->resources->links;
    double before = 0, after = 0;
    for (uint32_t link = sender; link != CW_NONE; link = links[link].sibling) {
        double marginal_utility = marginal_utility_of(auction, link);
        before += marginal_utility > 0 ? auction->bidders[link].power : 0;
        after += marginal_utility * auction->bidders[link].power;
    }
    for (uint32_t link = sender; link != CW_NONE; link = links[link].sibling)
        if (marginal_utility_of(auction, link) > 0 && after > 0)
            auction->bidders[link].power *= marginal_utility_of(auction, link) * before / after;
}

/* A link that is short bids more in the next sweep. */
static void reprice(struct auction *auction, double step)
{
    for (uint32_t link = 0; link < auction->resources->link_count; link++) {
        struct bidder *bidder = &auction->bidders[link];
        double need = auction->resources->links[link].need;
        if (need > 0)
            bidder->price = fmax(bidder->price * exp(step * fmax(1 - bidder->rate / need, -1)), 1);
    }
    for (uint32_t link = 0; link < auction->resources->link_count; link++) {
        uint32_t sibling = auction->resources->links[link].sibling;
        if (auction->resources->links[link].sender == link && sibling != CW_NONE &&
            auction->bidders[sibling].pool == sibling)
            resplit(auction, link);
    }
}

void cw_cluster_assign(struct cw_resources *resources)
{
    struct auction auction = start(resources);
    allocate_at_equal_power(&auction);
    for (int i = 0; i < (resources->has_siblings ? SHARED_SWEEPS : FIRST_SWEEPS); i++) {
        sweep(&auction);
        reprice(&auction, 0.4);
    }
    cw_resources_load(resources, auction.owners);
    finish(&auction);
}

void cw_cluster_reassign(struct cw_resources *resources)
{
    struct auction auction = start(resources);
    allocate_at_equal_power(&auction);
    for (int i = 1; i <= PRICED_SWEEPS && !cw_resources_is_spent(resources); i++) {
        sweep(&auction);
        reprice(&auction, 6 / (i + 5.0));
        if (i % 10 != 0)
            continue;
        struct cw_resources_mark mark = cw_resources_mark(resources);
        cw_resources_load(resources, auction.owners);
        cw_cluster_repair_all(resources);
        cw_resources_keep_if_better(resources, mark);
    }
    finish(&auction);
}
