#include "emulator/world/mobility/movers.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "common/id.h"
#include "emulator/world/mobility/walker.h"

struct mover {
    char id[CW_ID_SIZE];
    cw_time asked;
    uint32_t fix; /* of a trace: its latest so far, or else its first */
};

struct cw_movers {
    const struct cw_mobility *mobility;
    struct mover *items;
    struct cw_walker *walkers; /* of a model */
    uint32_t *next_fix;        /* of a trace: the same user's, or CW_NONE */
};

static void shorten_id(char id[CW_ID_SIZE], const char *whole)
{
    if (strlen(whole) < CW_ID_SIZE) {
        cw_id_copy(id, whole);
        return;
    }
    int kept = CW_ID_SIZE - sizeof "~0123456789abcdef";
    while (((unsigned char)whole[kept] & 0xc0) == 0x80)
        kept--;
    snprintf(id, CW_ID_SIZE, "%.*s~%016" PRIx64, kept, whole, cw_id_key(whole));
}

static void start_trace(struct cw_movers *movers)
{
    const struct cw_trace *trace = &movers->mobility->trace;
    for (size_t i = 0; i < trace->users.count; i++) {
        shorten_id(movers->items[i].id, trace->users.items[i]);
        movers->items[i].fix = CW_NONE;
    }
    movers->next_fix = cw_alloc(trace->fixes.count, sizeof *movers->next_fix);
    for (size_t i = trace->fixes.count; i-- > 0;) {
        struct mover *mover = &movers->items[trace->fixes.items[i].user];
        movers->next_fix[i] = mover->fix;
        mover->fix = (uint32_t)i;
    }
}

static void start_model(struct cw_movers *movers, uint64_t seed)
{
    const struct cw_mobility *mobility = movers->mobility;
    struct cw_random seeds = cw_random_stream(seed, "mobility");
    movers->walkers = cw_alloc(mobility->count, sizeof *movers->walkers);
    for (uint32_t i = 0; i < mobility->count; i++) {
        snprintf(movers->items[i].id, CW_ID_SIZE, "m%u", i);
        cw_walker_start(&movers->walkers[i], mobility, cw_random_next(&seeds));
    }
}

struct cw_movers *cw_movers_new(const struct cw_scenario *scenario)
{
    struct cw_movers *movers = cw_alloc(1, sizeof *movers);
    movers->mobility = &scenario->mobility;
    movers->items = cw_alloc(scenario->mobility.count, sizeof *movers->items);
    if (scenario->mobility.model == CW_MOBILITY_TRACE)
        start_trace(movers);
    else
        start_model(movers, scenario->seed);
    return movers;
}

void cw_movers_free(struct cw_movers *movers)
{
    if (!movers)
        return;
    free(movers->items);
    free(movers->walkers);
    free(movers->next_fix);
    free(movers);
}

size_t cw_movers_count(const struct cw_movers *movers)
{
    return movers->mobility->count;
}

const char *cw_movers_id(const struct cw_movers *movers, size_t mover)
{
    assert(mover < cw_movers_count(movers));
    return movers->items[mover].id;
}

static bool locate_in_trace(const struct cw_movers *movers, struct mover *mover, double time_s,
                            struct cw_point *at)
{
    const struct cw_fix *fixes = movers->mobility->trace.fixes.items;
    uint32_t next;
    while ((next = movers->next_fix[mover->fix]) != CW_NONE && fixes[next].time_s <= time_s)
        mover->fix = next;
    const struct cw_fix *last = &fixes[mover->fix];
    if (time_s == last->time_s) {
        *at = last->at;
        return true;
    }
    if (time_s < last->time_s || next == CW_NONE ||
        cw_time_from_s(fixes[next].time_s - last->time_s) > CW_TRACE_MAX_GAP_S * CW_SECOND)
        return false;
    *at = cw_leg_locate(
        &(struct cw_leg){last->at, fixes[next].at, last->time_s, fixes[next].time_s}, time_s);
    return true;
}

bool cw_movers_locate(struct cw_movers *movers, size_t mover, cw_time time, struct cw_point *at)
{
    assert(mover < cw_movers_count(movers) && time >= movers->items[mover].asked);
    movers->items[mover].asked = time;
    if (movers->mobility->model == CW_MOBILITY_TRACE)
        return locate_in_trace(movers, &movers->items[mover], cw_time_to_s(time), at);
    *at = cw_walker_locate(&movers->walkers[mover], movers->mobility, cw_time_to_s(time));
    return true;
}
