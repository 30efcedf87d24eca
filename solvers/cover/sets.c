#include "solvers/cover/sets.h"

#include "common/heap.h"

enum {
    WORTH_BITS = 16,
    TIE_BITS = 22,
};

void cw_sets_free(struct cw_sets *sets)
{
    free(sets->costs.items);
    free(sets->members.items);
    free(sets->starts.items);
    free(sets->holders);
    free(sets->first_holder);
    *sets = (struct cw_sets){0};
}

uint32_t cw_sets_add(struct cw_sets *sets, struct cw_span members, uint32_t cost)
{
    if (sets->starts.count == 0)
        CW_PUSH(sets->starts, 0);
    CW_RESERVE(sets->members, sets->members.count + members.count + 1);
    for (size_t i = 0; i < members.count; i++)
        sets->members.items[sets->members.count++] = members.items[i];
    CW_PUSH(sets->starts, (uint32_t)sets->members.count);
    CW_PUSH(sets->costs, cost);
    return (uint32_t)sets->costs.count - 1;
}

void cw_sets_index(struct cw_sets *sets)
{
    free(sets->holders);
    free(sets->first_holder);
    sets->holders = cw_alloc(sets->members.count, sizeof *sets->holders);
    uint32_t *first = sets->first_holder = cw_alloc(sets->elements + 1, sizeof *first);
    for (size_t i = 0; i < sets->members.count; i++)
        first[sets->members.items[i]]++;
    for (size_t element = 0; element < sets->elements; element++)
        first[element + 1] += first[element];
    for (size_t set = sets->costs.count; set-- > 0;) {
        struct cw_span members = cw_sets_members(sets, set);
        for (size_t i = 0; i < members.count; i++)
            sets->holders[--first[members.items[i]]] = (uint32_t)set;
    }
}

/* Positions by rising key, and by position among equals. */
static uint32_t *order_by(const uint32_t *keys, size_t count)
{
    size_t most = 0;
    for (size_t i = 0; i < count; i++)
        most = CW_MAX(most, keys[i]);
    uint32_t *next = cw_alloc(most + 2, sizeof *next), *order = cw_alloc(count, sizeof *order);
    for (size_t i = 0; i < count; i++)
        next[keys[i] + 1]++;
    for (size_t key = 0; key < most; key++)
        next[key + 1] += next[key];
    for (size_t i = 0; i < count; i++)
        order[next[keys[i]]++] = (uint32_t)i;
    free(next);
    return order;
}

static bool lies_within(struct cw_span part, struct cw_span whole)
{
    if (part.items[part.count - 1] > whole.items[whole.count - 1])
        return false;
    for (size_t i = 0, at = 0; i < part.count; i++) {
        while (whole.items[at] < part.items[i])
            at++;
        if (whole.items[at] != part.items[i])
            return false;
    }
    return true;
}

/* The sets kept so far. A signature has a bit for each member, and rules out most pairs at once. */
struct sieve {
    cw_positions *holders;
    uint64_t *signatures; /* 0 for a set that is not kept */
};

static void keep_unless_dominated(const struct cw_sets *sets, uint32_t set, struct sieve *sieve)
{
    struct cw_span members = cw_sets_members(sets, set);
    const cw_positions *rivals = NULL;
    uint64_t signature = 0;
    for (size_t i = 0; i < members.count; i++) {
        signature |= (uint64_t)1 << (members.items[i] * 0x9e3779b1U >> 26);
        if (!rivals || sieve->holders[members.items[i]].count < rivals->count)
            rivals = &sieve->holders[members.items[i]];
    }
    for (size_t i = 0; rivals && i < rivals->count; i++) {
        uint32_t rival = rivals->items[i];
        if (!(signature & ~sieve->signatures[rival]) &&
            sets->costs.items[rival] <= sets->costs.items[set] &&
            lies_within(members, cw_sets_members(sets, rival)))
            return;
    }
    sieve->signatures[set] = signature;
    for (size_t i = 0; i < members.count; i++)
        CW_PUSH(sieve->holders[members.items[i]], set);
}

void cw_sets_drop_dominated(struct cw_sets *sets)
{
    size_t count = sets->costs.count;
    CW_SCRATCH uint32_t *missing = cw_alloc(count, sizeof *missing);
    for (size_t set = 0; set < count; set++)
        missing[set] = (uint32_t)(sets->elements - cw_sets_members(sets, set).count);
    CW_SCRATCH uint32_t *largest_first = order_by(missing, count);
    struct sieve sieve = {cw_alloc(sets->elements, sizeof *sieve.holders),
                          cw_alloc(count, sizeof *sieve.signatures)};
    for (size_t i = 0; i < count; i++)
        keep_unless_dominated(sets, largest_first[i], &sieve);
    struct cw_sets kept = {.elements = sets->elements};
    for (size_t set = 0; set < count; set++)
        if (sieve.signatures[set])
            cw_sets_add(&kept, cw_sets_members(sets, set), sets->costs.items[set]);
    for (size_t element = 0; element < sets->elements; element++)
        free(sieve.holders[element].items);
    free(sieve.holders);
    free(sieve.signatures);
    cw_sets_free(sets);
    *sets = kept;
}

static void take(const struct cw_sets *sets, size_t set, bool *is_covered, uint32_t *gains)
{
    struct cw_span members = cw_sets_members(sets, set);
    for (size_t i = 0; i < members.count; i++) {
        if (is_covered[members.items[i]])
            continue;
        is_covered[members.items[i]] = true;
        struct cw_span holders = cw_sets_holders(sets, members.items[i]);
        for (size_t j = 0; j < holders.count; j++)
            gains[holders.items[j]]--;
    }
}

/* Negative if the set gains anything. Among equals the earlier set wins. */
static int64_t rank_of(const struct cw_sets *sets, const uint32_t *gains, size_t set)
{
    int64_t cost = sets->costs.items[set];
    int64_t worth = (((int64_t)gains[set] << WORTH_BITS) + cost - 1) / cost;
    return (int64_t)(set % (1 << TIE_BITS)) - (worth << TIE_BITS);
}

/* Gains only fall, so a set's rank is put right when it comes to the front. */
void cw_sets_greedy(const struct cw_sets *sets, cw_positions *chosen)
{
    CW_SCRATCH bool *is_covered = cw_alloc(sets->elements, sizeof *is_covered);
    CW_SCRATCH uint32_t *gains = cw_alloc(sets->costs.count, sizeof *gains);
    for (size_t set = 0; set < sets->costs.count; set++)
        gains[set] = (uint32_t)cw_sets_members(sets, set).count;
    for (size_t i = 0; i < chosen->count; i++)
        take(sets, chosen->items[i], is_covered, gains);
    CW_SCOPED(cw_heap) queue = {0};
    for (size_t set = 0; set < sets->costs.count; set++)
        cw_heap_push(&queue, rank_of(sets, gains, set), &gains[set]);
    for (struct cw_heap_item item; cw_heap_pop(&queue, -1, &item);) {
        size_t set = (size_t)((uint32_t *)item.value - gains);
        if (rank_of(sets, gains, set) == item.rank) {
            take(sets, set, is_covered, gains);
            CW_PUSH(*chosen, (uint32_t)set);
        } else if (gains[set] > 0) {
            cw_heap_push(&queue, rank_of(sets, gains, set), item.value);
        }
    }
}

/* Gives each element a share, such that no set's shares pass 1: their sum is then a bound. Elements
 * with few holders go first, and take all that is left. With `is_even` all start from 1 over the
 * size of their largest holder, which suits dense problems. */
static double sum_of_shares(const struct cw_sets *sets, const uint32_t *order, bool is_even)
{
    double *used = cw_alloc(sets->costs.count, sizeof *used), sum = 0;
    for (int pass = is_even ? 0 : 1; pass < 2; pass++)
        for (size_t i = 0; i < sets->elements; i++) {
            struct cw_span holders = cw_sets_holders(sets, order[i]);
            double share = 1;
            for (size_t j = 0; j < holders.count; j++) {
                uint32_t set = holders.items[j];
                double room = pass ? 1 - used[set] : 1 / (double)cw_sets_members(sets, set).count;
                share = CW_MIN(share, room);
            }
            for (size_t j = 0; j < holders.count; j++)
                used[holders.items[j]] += share;
            sum += share;
        }
    free(used);
    return sum;
}

size_t cw_sets_bound(const struct cw_sets *sets)
{
    CW_SCRATCH uint32_t *counts = cw_alloc(sets->elements, sizeof *counts);
    for (size_t element = 0; element < sets->elements; element++)
        counts[element] = (uint32_t)cw_sets_holders(sets, element).count;
    CW_SCRATCH uint32_t *order = order_by(counts, sets->elements);
    double sum = fmax(sum_of_shares(sets, order, false), sum_of_shares(sets, order, true));
    return (size_t)ceil(sum * (1 - 1e-9));
}
