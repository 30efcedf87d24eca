#include "emulator/run/audit.h"

#include "emulator/run/air.h"
#include "emulator/run/reach.h"

struct replay {
    struct cw_audit *audit;
    const struct cw_scenario *scenario;
    struct cw_world world;
    struct cw_air air;
    struct cw_reach reach;
    struct cw_index uncoordinated;
    bool *is_unaware; /* by node: of the latest change around it */
    CW_LIST(struct cw_breach) open;
    size_t open_by_cause[CW_BREACH_CAUSES];
    cw_time now;
    size_t first_pending; /* the earliest incident whose aftermath is still going on */
    cw_positions sensing, near;
};

static uint64_t pair_key(uint32_t a, uint32_t b)
{
    return (uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b);
}

static enum cw_breach_cause cause_of(const struct replay *replay, uint32_t a, uint32_t b)
{
    if (replay->is_unaware[a] || replay->is_unaware[b])
        return CW_BREACH_SENSING;
    if (cw_index_get(&replay->uncoordinated, pair_key(a, b)) != CW_NONE)
        return CW_BREACH_UNCOORDINATED;
    if (a != b && cw_reach_outage(&replay->reach, a, b, replay->now) >=
                      cw_time_from_s(replay->scenario->agent.reclaim_after_s))
        return CW_BREACH_RECLAIM;
    return CW_BREACH_PROTOCOL;
}

static bool is_breach(struct replay *replay, uint32_t a, uint32_t b)
{
    return a == b ? cw_air_is_at_fault(&replay->air, a) : cw_air_do_clash(&replay->air, a, b);
}

static void open_breach(struct replay *replay, uint32_t a, uint32_t b)
{
    for (size_t i = 0; i < replay->open.count; i++)
        if (pair_key(replay->open.items[i].a, replay->open.items[i].b) == pair_key(a, b))
            return;
    struct cw_breach breach = {a, b, cause_of(replay, a, b), replay->now};
    if (replay->audit->breaches[breach.cause]++ == 0 && breach.cause == CW_BREACH_PROTOCOL)
        replay->audit->first = breach;
    replay->open_by_cause[breach.cause]++;
    CW_PUSH(replay->open, breach);
}

/* Closes a node's breaches that have ended, or have outlived the excuse of not knowing. */
static void close_breaches(struct replay *replay, uint32_t node)
{
    size_t kept = 0;
    for (size_t i = 0; i < replay->open.count; i++) {
        struct cw_breach breach = replay->open.items[i];
        bool is_excuse_over = breach.cause == CW_BREACH_SENSING && !replay->is_unaware[breach.a] &&
                              !replay->is_unaware[breach.b];
        if ((breach.a == node || breach.b == node) &&
            (is_excuse_over || !is_breach(replay, breach.a, breach.b)))
            replay->open_by_cause[breach.cause]--;
        else
            replay->open.items[kept++] = breach;
    }
    replay->open.count = kept;
}

static void inspect(struct replay *replay, uint32_t node)
{
    close_breaches(replay, node);
    if (replay->air.stations[node].count == 0)
        return;
    cw_air_find_near(&replay->air, node, &replay->near);
    for (size_t i = 0; i < replay->near.count; i++)
        if (is_breach(replay, node, replay->near.items[i]))
            open_breach(replay, node, replay->near.items[i]);
}

static void sample(struct replay *replay)
{
    CW_PUSH(replay->audit->samples,
            (struct cw_sample){replay->now, fmax(replay->air.throughput_bps, 0)});
}

static void see_air(struct replay *replay, const struct cw_happening *happening)
{
    bool was_silent = replay->air.stations[happening->node].count == 0;
    if (cw_air_set(&replay->air, happening)) {
        inspect(replay, happening->node);
    } else {
        close_breaches(replay, happening->node);
        if (is_breach(replay, happening->node, happening->node))
            open_breach(replay, happening->node, happening->node);
    }
    if (was_silent && happening->air.count == 0)
        return;
    sample(replay);
    for (size_t i = replay->first_pending; i < replay->audit->aftermaths.count; i++)
        replay->audit->aftermaths.items[i].last_change = replay->now;
}

static void see_incident(struct replay *replay, uint32_t position)
{
    const struct cw_incident *incident = &replay->scenario->incidents.items[position];
    if (position > 0 && incident->at_s > incident[-1].at_s)
        replay->first_pending = position;
    CW_PUSH(replay->audit->aftermaths, (struct cw_aftermath){replay->now, CW_NEVER, CW_NEVER});
    if (incident->kind == CW_INCIDENT_RESTART)
        cw_reach_note(&replay->reach, &replay->world, replay->now, incident->node);
    cw_world_apply(&replay->world, incident, &replay->sensing);
    if (!cw_incident_is_of_site(incident)) {
        cw_reach_note(&replay->reach, &replay->world, replay->now, CW_NONE);
        return;
    }
    for (size_t i = 0; i < replay->sensing.count; i++)
        replay->is_unaware[replay->sensing.items[i]] = true;
    for (size_t i = 0; i < replay->sensing.count; i++) {
        cw_air_reckon(&replay->air, replay->sensing.items[i], replay->now);
        inspect(replay, replay->sensing.items[i]);
    }
    sample(replay);
}

static void see_verdict(struct replay *replay, const struct cw_happening *happening)
{
    replay->audit->verdicts++;
    replay->audit->false_verdicts += cw_reach_outage(&replay->reach, happening->node,
                                                     happening->notice.subject, replay->now) < 0;
}

static void see(struct replay *replay, const struct cw_happening *happening)
{
    struct cw_audit *audit = replay->audit;
    switch (happening->kind) {
    case CW_HAPPENING_INCIDENT:
        see_incident(replay, happening->incident);
        break;
    case CW_HAPPENING_AIR:
        see_air(replay, happening);
        break;
    case CW_HAPPENING_SENSED:
        if (replay->is_unaware[happening->node]) {
            replay->is_unaware[happening->node] = false;
            inspect(replay, happening->node);
        }
        break;
    case CW_HAPPENING_NOTICE:
        if (happening->notice.kind == CW_NOTICE_DOWN)
            see_verdict(replay, happening);
        break;
    case CW_HAPPENING_ACTION:
        break;
    case CW_HAPPENING_CALM:
        for (; replay->first_pending < audit->aftermaths.count; replay->first_pending++)
            audit->aftermaths.items[replay->first_pending].calm_at = replay->now;
        break;
    }
}

static void pass_time(struct replay *replay, cw_time now)
{
    for (size_t cause = 0; cause < CW_BREACH_CAUSES; cause++)
        if (replay->open_by_cause[cause] > 0)
            replay->audit->breach_time[cause] += now - replay->now;
    replay->now = now;
}

static void count_standing(struct replay *replay)
{
    const uint32_t *components =
        replay->reach.epochs.items[replay->reach.epochs.count - 1].components;
    for (size_t i = 0; i < replay->open.count; i++) {
        struct cw_breach breach = replay->open.items[i];
        replay->audit->standing += breach.cause != CW_BREACH_UNCOORDINATED &&
                                   components[breach.a] != CW_NONE &&
                                   components[breach.a] == components[breach.b];
    }
}

void cw_audit_replay(struct cw_audit *audit, const struct cw_scenario *scenario,
                     const struct cw_journal *journal, cw_time duration)
{
    *audit = (struct cw_audit){0};
    struct replay replay = {.audit = audit,
                            .scenario = scenario,
                            .is_unaware = cw_alloc(scenario->nodes.count, sizeof(bool))};
    cw_world_init(&replay.world, scenario);
    cw_air_init(&replay.air, &replay.world, journal);
    cw_reach_note(&replay.reach, &replay.world, 0, CW_NONE);
    for (size_t i = 0; i < scenario->uncoordinated.count; i++)
        cw_index_put(
            &replay.uncoordinated,
            pair_key(scenario->uncoordinated.items[i].a, scenario->uncoordinated.items[i].b), 0);
    sample(&replay);
    for (size_t i = 0; i < journal->happenings.count; i++) {
        pass_time(&replay, journal->happenings.items[i].time);
        see(&replay, &journal->happenings.items[i]);
    }
    pass_time(&replay, CW_MAX(duration, replay.now));
    audit->open = replay.open.count;
    count_standing(&replay);
    cw_air_to_plan(&replay.air, &audit->plan);
    audit->mean_rates_bps = cw_air_mean_rates_bps(&replay.air, replay.now);

    free(replay.is_unaware);
    free(replay.open.items);
    free(replay.sensing.items);
    free(replay.near.items);
    cw_index_free(&replay.uncoordinated);
    cw_reach_free(&replay.reach);
    cw_air_free(&replay.air);
    cw_world_free(&replay.world);
}

void cw_audit_free(struct cw_audit *audit)
{
    free(audit->aftermaths.items);
    free(audit->samples.items);
    free(audit->plan.links.items);
    free(audit->mean_rates_bps);
}
