#include "protocol/watch.h"

/* How long evidence must stand, since records arrive one by one and some are stale. */
#define SETTLING_TIME (300 * CW_MILLISECOND)
#define LONGEST_SEARCH (5 * CW_SECOND)
#define LONGEST_CONNECTING                                                                         \
    (5 * CW_SECOND) /* from a first beacon to a record, where all is well                          \
                     */
#define WARNING_MEMORY (60 * CW_SECOND)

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
    /* A node that leaves goes on for up to a heartbeat, until its farewell is acknowledged. */
    cw_signs_restart(&entry->signs,
                     round->now + (presence == CW_LEFT ? 2 * round->watch->heartbeat : 0));
    cw_outbox_notify(round->outbox, notice, entry->id);
}

static bool is_judged_out(const struct cw_entry *entry)
{
    return entry->presence == CW_SILENT || cw_entry_is_gone(entry);
}

bool cw_watch_is_heard(const struct cw_watch *watch, const struct cw_entry *entry, cw_time now)
{
    return is_judged_out(entry) && cw_signs_have_lasted(&entry->signs, 2 * watch->heartbeat) &&
           now < cw_signs_fade_at(entry->signs.heard_at, watch->heartbeat);
}

void cw_watch_hear(struct cw_watch *watch, struct cw_entry *entry, enum cw_life_sign sign,
                   cw_time now)
{
    if (cw_signs_add(&entry->signs, sign, watch->heartbeat, now) &&
        cw_watch_is_heard(watch, entry, now))
        cw_time_lower(&watch->look_at, now);
}

/* A path that brings no usable record is hearsay too. That to a node that has left lingers. */
static void weigh_hearsay(struct round *round, struct cw_entry *entry)
{
    enum cw_life_sign sign = entry->hearsay;
    if (entry->hops != CW_NONE && entry->presence != CW_LEFT)
        sign = CW_MAX(sign, CW_HEARD_INDIRECTLY);
    if (sign == CW_HEARD_NOT) {
        entry->hearsay_since = CW_NEVER;
        return;
    }
    cw_time_lower(&entry->hearsay_since, round->now);
    if (!is_due(round, entry->hearsay_since + SETTLING_TIME))
        return;
    cw_signs_add(&entry->signs, sign, round->watch->heartbeat, round->now);
    cw_time_lower(&round->watch->look_at, round->now + round->watch->heartbeat);
}

static void warn_of_signs(struct round *round, struct cw_entry *entry)
{
    static const enum cw_notice_kind notices[] = {
        [CW_HEARD_INDIRECTLY] = CW_NOTICE_HEARD_BY_OTHERS,
        [CW_HEARD_DIRECTLY] = CW_NOTICE_STILL_HEARD,
        [CW_HEARD_UNREADABLE] = CW_NOTICE_NOT_UNDERSTOOD,
    };
    /* A wrong id has its own warning. */
    if (entry->signs.kind == CW_HEARD_MISNAMED ||
        !cw_signs_have_lasted(&entry->signs, LONGEST_CONNECTING))
        return;
    if (round->now >= entry->warn_from)
        cw_outbox_notify(round->outbox, notices[entry->signs.kind], entry->id);
    entry->warn_from = round->now + CW_MAX(WARNING_MEMORY, 4 * round->watch->heartbeat);
}

/* Holds a node silent while it is heard, even if it had been gone. False if it is not heard. */
static bool hold_if_heard(struct round *round, struct cw_entry *entry)
{
    struct cw_watch *watch = round->watch;
    weigh_hearsay(round, entry);
    if (!cw_watch_is_heard(watch, entry, round->now))
        return false;
    if (entry->presence != CW_SILENT) {
        entry->presence = CW_SILENT;
        entry->silent_since = round->now;
        entry->alive_incarnation = 0; /* a farewell was that of an earlier life */
    }
    warn_of_signs(round, entry);
    cw_time_lower(&watch->look_at, cw_signs_fade_at(entry->signs.heard_at, watch->heartbeat));
    return true;
}

/* However short the wait is set, it outlasts the gaps between a live node's probes. */
static cw_time reclaim_at(const struct cw_watch *watch, const struct cw_entry *entry)
{
    cw_time heard_at = entry->signs.heard_at;
    return CW_MAX(CW_MAX(entry->silent_since, heard_at) + watch->reclaim_after,
                  heard_at > entry->silent_since ? cw_signs_fade_at(heard_at, watch->heartbeat)
                                                 : heard_at + watch->heartbeat);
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
    entry->hearsay_since = CW_NEVER;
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
    if (!hold_if_heard(round, entry) && entry->presence == CW_SILENT &&
        is_due(round, reclaim_at(round->watch, entry)) && entry->hearsay_since == CW_NEVER)
        declare(round, entry, CW_RECLAIMED, CW_NOTICE_RECLAIMED);
}

static void judge(struct round *round, struct cw_entry *entry, bool is_searching)
{
    /* A farewell from a life that was never seen may be old: that node could be on air again. */
    if (entry->has_left && entry->alive_incarnation == entry->version.incarnation) {
        if (entry->presence != CW_LEFT)
            declare(round, entry, CW_LEFT, CW_NOTICE_LEFT);
        hold_if_heard(round, entry);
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
    watch->deadline = watch->look_at = CW_NEVER;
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
            entry->turning_since = entry->hearsay_since = CW_NEVER;
        }
        has_changed |= entry->presence != before;
        bool differs = entry->presence == CW_ALIVE && entry->scope != tli->self->scope;
        if (differs && !entry->is_warned_of)
            cw_outbox_notify(outbox, CW_NOTICE_OTHER_SCOPE, entry->id);
        entry->is_warned_of = differs;
    }
    return has_changed;
}
