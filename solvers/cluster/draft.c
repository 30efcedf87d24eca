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
    struct cw_sheet_turn water;
};

struct bidder {
    uint32_t pool; /* the link whose pools it uses */
    double power, rate, price;
};

struct draft {
    struct cw_sheet *sheet;
    bool *is_open;
    uint32_t *owners;
    struct bidder *bidders;
    struct pool *pools;
};

static struct pool *pool_of(const struct draft *draft, uint32_t link, uint32_t slot)
{
    return &draft->pools[draft->bidders[link].pool * draft->sheet->slots + slot];
}

/* Links of one sender pool their power, unless some of them have a claim to a part of it. */
static struct draft start(struct cw_sheet *sheet)
{
    size_t links = sheet->link_count;
    struct draft draft = {sheet, cw_cluster_take_turns(sheet),
                          cw_alloc(sheet->cell_count, sizeof *draft.owners),
                          cw_alloc(links, sizeof *draft.bidders),
                          cw_alloc(links * sheet->slots, sizeof *draft.pools)};
    for (uint32_t link = 0; link < links; link++) {
        uint32_t sender = sheet->links[link].sender, count = 0;
        bool splits = sheet->is_fair;
        for (uint32_t other = sender; other != CW_NONE; other = sheet->links[other].sibling) {
            splits |= sheet->links[other].need > 0;
            count++;
        }
        draft.bidders[link] =
            splits ? (struct bidder){link, 1.0 / count, 0, 1} : (struct bidder){sender, 1, 0, 1};
    }
    return draft;
}

static void finish(struct draft *draft)
{
    free(draft->is_open);
    free(draft->owners);
    free(draft->bidders);
    free(draft->pools);
}

/* Equation 7. */
static void allocate_at_equal_power(struct draft *draft)
{
    const struct cw_sheet *sheet = draft->sheet;
    double rates[CW_CLUSTER_MAX_LINKS];
    for (uint32_t n = 0; n < sheet->subcarriers; n++) {
        /* For throughput, the ratios rank the links as their rates would. */
        for (uint32_t link = 0; link < sheet->link_count; link++) {
            double snr = 1 / (cw_sheet_tone(sheet, link, n)->noise * sheet->subcarriers);
            rates[link] = sheet->is_fair ? log1p(snr) : snr;
        }
        for (uint32_t slot = 0; slot < sheet->slots; slot++) {
            uint32_t best = CW_NONE;
            double most = 0;
            for (uint32_t link = 0; link < sheet->link_count; link++) {
                double bid = rates[link] * cw_sheet_slope(sheet, draft->bidders[link].rate);
                if (bid > most && draft->is_open[link * sheet->slots + slot]) {
                    most = bid;
                    best = link;
                }
            }
            draft->owners[slot * sheet->subcarriers + n] = best;
            if (best != CW_NONE)
                draft->bidders[best].rate += rates[best];
        }
    }
}

static void pour(struct pool *pool, double count, double noise)
{
    pool->count += count;
    pool->volume += count * noise;
    bool is_wet = pool->count > 0 && pool->volume > 0;
    cw_sheet_set_level(&pool->water, is_wet ? pool->volume / pool->count : INFINITY);
}

/* Works the sums out afresh, and frees the cells that get no power. True if there were any. */
static bool tally(struct draft *draft)
{
    const struct cw_sheet *sheet = draft->sheet;
    for (uint32_t link = 0; link < sheet->link_count; link++) {
        draft->bidders[link].rate = 0;
        for (uint32_t slot = 0; slot < sheet->slots; slot++)
            *pool_of(draft, link, slot) = (struct pool){.volume = draft->bidders[link].power};
    }
    for (uint32_t cell = 0; cell < sheet->cell_count; cell++)
        if (draft->owners[cell] != CW_NONE) {
            struct pool *pool = pool_of(draft, draft->owners[cell], sheet->cells[cell].slot);
            pool->count++;
            pool->volume +=
                cw_sheet_tone(sheet, draft->owners[cell], sheet->cells[cell].subcarrier)->noise;
        }
    for (uint32_t pool = 0; pool < sheet->link_count * sheet->slots; pool++)
        pour(&draft->pools[pool], 0, 0);
    bool has_dried = false;
    for (uint32_t cell = 0; cell < sheet->cell_count; cell++) {
        uint32_t link = draft->owners[cell];
        if (link == CW_NONE)
            continue;
        double rate = cw_sheet_tone(sheet, link, sheet->cells[cell].subcarrier)->log_snr +
                      pool_of(draft, link, sheet->cells[cell].slot)->water.log_level;
        if (rate > 0) {
            draft->bidders[link].rate += CW_MIN(rate, sheet->most_rate);
        } else {
            draft->owners[cell] = CW_NONE;
            has_dried = true;
        }
    }
    return has_dried;
}

/* What one more cell adds to a pool's rate. */
static double gain_of(const struct cw_sheet *sheet, const struct pool *pool,
                      const struct cw_sheet_tone *tone)
{
    if (tone->noise >= pool->water.level)
        return 0;
    double gain = (pool->count + 1) * log((pool->volume + tone->noise) / (pool->count + 1)) +
                  tone->log_snr - (pool->count > 0 ? pool->count * pool->water.log_level : 0);
    return gain > 0 ? CW_MIN(gain, sheet->most_rate) : 0;
}

static void offer(struct draft *draft, uint32_t cell)
{
    const struct cw_sheet *sheet = draft->sheet;
    uint32_t slot = sheet->cells[cell].slot, n = sheet->cells[cell].subcarrier;
    uint32_t owner = draft->owners[cell], best = CW_NONE;
    double most = 0, best_gain = 0;
    if (owner != CW_NONE)
        pour(pool_of(draft, owner, slot), -1, cw_sheet_tone(sheet, owner, n)->noise);
    /* The owner bids first, as its bid rules most others out. */
    for (uint32_t i = 0, link = owner == CW_NONE ? 0 : owner; i < sheet->link_count;
         i++, link = link + 1 < sheet->link_count ? link + 1 : 0) {
        struct bidder *bidder = &draft->bidders[link];
        const struct cw_sheet_tone *tone = cw_sheet_tone(sheet, link, n);
        const struct pool *pool = pool_of(draft, link, slot);
        double at_most = cw_sheet_worth_at(sheet, tone, &pool->water) * bidder->price;
        if (link != owner && (at_most * cw_sheet_slope(sheet, bidder->rate) <= most ||
                              !draft->is_open[link * sheet->slots + slot]))
            continue;
        double gain = gain_of(sheet, pool, tone);
        if (link == owner)
            bidder->rate = CW_MAX(bidder->rate - gain, 0);
        double bid = sheet->is_fair ? log1p(gain * cw_sheet_slope(sheet, bidder->rate)) : gain;
        if (bid * bidder->price > most) {
            most = bid * bidder->price;
            best = link;
            best_gain = gain;
        }
    }
    draft->owners[cell] = best;
    if (best != CW_NONE) {
        pour(pool_of(draft, best, slot), 1, cw_sheet_tone(sheet, best, n)->noise);
        draft->bidders[best].rate += best_gain;
    }
}

static void sweep(struct draft *draft)
{
    struct cw_sheet *sheet = draft->sheet;
    while (tally(draft))
        sheet->work += sheet->cell_count;
    for (uint32_t n = 0; n < sheet->subcarriers; n++)
        for (uint32_t slot = 0; slot < sheet->slots; slot++)
            offer(draft, slot * sheet->subcarriers + n);
    sheet->work += (uint64_t)sheet->cell_count * (sheet->link_count + 12);
}

/* What more power would bring a link, for each unit; 0 if it has no cells. */
static double thirst_of(const struct draft *draft, uint32_t link)
{
    const struct bidder *bidder = &draft->bidders[link];
    double sum = 0, slots = 0;
    for (uint32_t slot = 0; slot < draft->sheet->slots; slot++) {
        sum += pool_of(draft, link, slot)->water.inverse_level;
        slots += pool_of(draft, link, slot)->count > 0;
    }
    return sum > 0 ? bidder->price * cw_sheet_slope(draft->sheet, bidder->rate) * sum / slots : 0;
}

/* Moves a sender's power towards those of its links that it brings most. */
static void resplit(struct draft *draft, uint32_t sender)
{
    const struct cw_sheet_link *links = draft->sheet->links;
    double before = 0, after = 0;
    for (uint32_t link = sender; link != CW_NONE; link = links[link].sibling) {
        double thirst = thirst_of(draft, link);
        before += thirst > 0 ? draft->bidders[link].power : 0;
        after += thirst * draft->bidders[link].power;
    }
    for (uint32_t link = sender; link != CW_NONE; link = links[link].sibling)
        if (thirst_of(draft, link) > 0 && after > 0)
            draft->bidders[link].power *= thirst_of(draft, link) * before / after;
}

/* A link that is short bids more in the next sweep. */
static void reprice(struct draft *draft, double step)
{
    for (uint32_t link = 0; link < draft->sheet->link_count; link++) {
        struct bidder *bidder = &draft->bidders[link];
        double need = draft->sheet->links[link].need;
        if (need > 0)
            bidder->price = fmax(bidder->price * exp(step * fmax(1 - bidder->rate / need, -1)), 1);
    }
    for (uint32_t link = 0; link < draft->sheet->link_count; link++) {
        uint32_t sibling = draft->sheet->links[link].sibling;
        if (draft->sheet->links[link].sender == link && sibling != CW_NONE &&
            draft->bidders[sibling].pool == sibling)
            resplit(draft, link);
    }
}

void cw_cluster_draft(struct cw_sheet *sheet)
{
    struct draft draft = start(sheet);
    allocate_at_equal_power(&draft);
    for (int i = 0; i < (sheet->has_siblings ? SHARED_SWEEPS : FIRST_SWEEPS); i++) {
        sweep(&draft);
        reprice(&draft, 0.4);
    }
    cw_sheet_load(sheet, draft.owners);
    finish(&draft);
}

void cw_cluster_redraft(struct cw_sheet *sheet)
{
    struct draft draft = start(sheet);
    allocate_at_equal_power(&draft);
    for (int i = 1; i <= PRICED_SWEEPS && !cw_sheet_is_spent(sheet); i++) {
        sweep(&draft);
        reprice(&draft, 6 / (i + 5.0));
        if (i % 10 != 0)
            continue;
        struct cw_sheet_mark mark = cw_sheet_mark(sheet);
        cw_sheet_load(sheet, draft.owners);
        cw_cluster_repair_all(sheet);
        cw_sheet_keep_if_better(sheet, mark);
    }
    finish(&draft);
}
