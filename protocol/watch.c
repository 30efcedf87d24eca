#include "protocol/watch.h"

/* How long evidence must stand, since records arrive one by one and some are stale. */
#define SETTLING_TIME (300 * CW_MILLISECOND)
#define LONGEST_SEARCH (5 * CW_SECOND)

struct round {
    struct cw_watch *watch;
    cw_time now;
    struct cw_outbox *outbox;
};

static bool is_due(struct round *round, cw_time time)
{
    if (round->now < time)
        cw_time_lower(&round->watch->deadline, time);
    return round->now >= time;
}

static bool has_stood(struct round *round, struct cw_entry *entry, cw_time duration)
{
    cw_time_lower(&entry->turning_since, round->now);
    bool is_over = is_due(round, entry->turning_since + duration);
    round->watch->is_weighing |= !is_over;
    return is_over;
}

static void declare(struct round *round, struct cw_entry *entry, enum cw_presence presence,
                    enum cw_notice_kind notice)
{
    entry->presence = presence;
    entry->turning_since = CW_NEVER;
    cw_outbox_notify(round->outbox, notice, entry->id);
}

static void judge_reached(struct round *round, struct cw_entry *entry)
{
    if (entry->presence == CW_AWAITED || entry->presence == CW_ALIVE) {
        entry->presence = CW_ALIVE;
        entry->turning_since = CW_NEVER;
    } else if (entry->hops == 1 || entry->presence == CW_LEFT ||
               has_stood(round, entry, SETTLING_TIME)) {
        declare(round, entry, CW_ALIVE, CW_NOTICE_UP);
    }
    if (entry->presence == CW_ALIVE)
        entry->alive_incarnation = entry->version.incarnation;
}

static void judge_unreached(struct round *round, struct cw_entry *entry, bool is_searching)
{
    if (entry->presence == CW_LEFT)
        entry->presence = CW_AWAITED;
    if (entry->presence == CW_AWAITED || entry->presence == CW_ALIVE) {
        bool is_on_its_way = is_searching || entry->is_expected || entry->hops != CW_NONE;
        if (!has_stood(round, entry, is_on_its_way ? LONGEST_SEARCH : SETTLING_TIME))
            return;
        entry->silent_since = round->now;
        declare(round, entry, CW_SILENT,
                entry->presence == CW_ALIVE ? CW_NOTICE_DOWN : CW_NOTICE_ABSENT);
    }
    entry->turning_since = CW_NEVER;
    if (entry->presence == CW_SILENT &&
        is_due(round, entry->silent_since + round->watch->reclaim_after))
        declare(round, entry, CW_RECLAIMED, CW_NOTICE_RECLAIMED);
}

static void judge(struct round *round, struct cw_entry *entry, bool is_searching)
{
    /* A farewell from a life that was never seen may be old: that node could be on air again. */
    if (entry->has_left && entry->alive_incarnation == entry->version.incarnation) {
        if (entry->presence != CW_LEFT)
            declare(round, entry, CW_LEFT, CW_NOTICE_LEFT);
    } else if (entry->hops != CW_NONE && cw_entry_has_record(entry) && !entry->has_left) {
        judge_reached(round, entry);
    } else {
        judge_unreached(round, entry, is_searching);
    }
}

bool cw_watch_update(struct cw_watch *watch, struct cw_tli *tli, const struct cw_topology *topology,
                     cw_time now, struct cw_outbox *outbox)
{
    struct round round = {watch, now, outbox};
    bool has_changed = false;
    watch->deadline = CW_NEVER;
    watch->is_weighing = false;
    for (size_t slot = 0; slot < tli->slots.count; slot++) {
        struct cw_entry *entry = tli->slots.items[slot];
        if (!entry || entry == tli->self)
            continue;
        enum cw_presence before = entry->presence;
        if (entry->span <= tli->self->scope) {
            judge(&round, entry, topology->is_searching);
        } else {
            entry->presence = CW_AWAITED;
            entry->turning_since = CW_NEVER;
        }
        has_changed |= entry->presence != before;
        bool differs = entry->presence == CW_ALIVE && entry->scope != tli->self->scope;
        if (differs && !entry->is_warned_of)
            cw_outbox_notify(outbox, CW_NOTICE_OTHER_SCOPE, entry->id);
        entry->is_warned_of = differs;
    }
    return has_changed;
}
