#include "emulator/run/audit.h"

struct replay {
    struct cw_audit *audit;
    struct cw_breaches *breaches; /* the audit's */
    const struct cw_scenario *scenario;
    struct cw_causes causes;
    struct cw_air air;
    bool *is_unaware; /* by node: of the latest change around it */
    cw_time now;
    size_t first_pending; /* the earliest incident whose aftermath is still going on */
    cw_positions concerned;
};

static bool is_breach(struct replay *replay, uint32_t a, uint32_t b)
{
    return a == b ? cw_air_is_at_fault(&replay->air, a) : cw_air_do_clash(&replay->air, a, b);
}

static void open_breach(struct replay *replay, uint32_t a, uint32_t b)
{
    enum cw_breach_cause cause = replay->is_unaware[a] || replay->is_unaware[b]
                                     ? CW_BREACH_SENSING
                                     : cw_causes_between(&replay->causes, a, b, replay->now);
    cw_breaches_open(replay->breaches, (struct cw_breach){a, b, cause, replay->now});
}

/* Closes a node's breaches that have ended, or have outlived the excuse of not knowing. */
static void close_breaches(struct replay *replay, uint32_t node)
{
    size_t kept = 0;
    for (size_t i = 0; i < replay->breaches->open.count; i++) {
        struct cw_breach breach = replay->breaches->open.items[i];
        bool is_excuse_over = breach.cause == CW_BREACH_SENSING && !replay->is_unaware[breach.a] &&
                              !replay->is_unaware[breach.b];
        if ((breach.a != node && breach.b != node) ||
            (!is_excuse_over && is_breach(replay, breach.a, breach.b)))
            replay->breaches->open.items[kept++] = breach;
    }
    replay->breaches->open.count = kept;
}

static void inspect(struct replay *replay, uint32_t node)
{
    close_breaches(replay, node);
    if (replay->air.stations[node].links.count == 0)
        return;
    const cw_positions *near = cw_neighbours_of(&replay->air.neighbours, node);
    for (size_t i = 0; i < near->count; i++)
        if (is_breach(replay, node, near->items[i]))
            open_breach(replay, node, near->items[i]);
}

static void sample(struct replay *replay)
{
    double *throughput_bps = cw_spool_add(replay->audit->samples, replay->now, sizeof(double));
    *throughput_bps = fmax(replay->air.throughput_bps, 0);
    replay->audit->sampled_at = replay->now;
}

static void see_air(struct replay *replay, const struct cw_journal_entry *entry)
{
    bool was_silent = replay->air.stations[entry->node].links.count == 0;
    if (cw_air_set(&replay->air, entry)) {
        inspect(replay, entry->node);
    } else {
        close_breaches(replay, entry->node);
        if (is_breach(replay, entry->node, entry->node))
            open_breach(replay, entry->node, entry->node);
    }
    if (was_silent && entry->air.count == 0)
        return;
    sample(replay);
    for (size_t i = replay->first_pending; i < replay->audit->aftermaths.count; i++)
        replay->audit->aftermaths.items[i].last_change = replay->now;
}

/* Having been told of the change excuses a station until it has acted. Which stations the change
 * matters to is worked out from their links, so one that was not told has no excuse. */
static void see_site(struct replay *replay, const struct cw_incident *incident)
{
    cw_positions *concerned = &replay->concerned;
    const cw_positions *told = &replay->causes.told;
    cw_air_see_site(&replay->air, incident, concerned);
    for (size_t i = 0; i < told->count; i++) {
        replay->is_unaware[told->items[i]] = true;
        CW_PUSH(*concerned, told->items[i]);
    }
    for (size_t i = 0; i < replay->breaches->open.count; i++) /* the site may have left its way */
        if (replay->breaches->open.items[i].a == replay->breaches->open.items[i].b)
            CW_PUSH(*concerned, replay->breaches->open.items[i].a);
    cw_positions_sort(concerned);
    for (size_t i = 0; i < concerned->count; i++) {
        cw_air_reckon(&replay->air, concerned->items[i], replay->now);
        inspect(replay, concerned->items[i]);
    }
    sample(replay);
}

static void see_incident(struct replay *replay, uint32_t position)
{
    const struct cw_incident *incident = &replay->scenario->incidents.items[position];
    if (position > 0 && incident->at_s > incident[-1].at_s)
        replay->first_pending = position;
    CW_PUSH(replay->audit->aftermaths, (struct cw_aftermath){replay->now, CW_NEVER, CW_NEVER});
    cw_causes_apply(&replay->causes, incident, replay->now);
    if (cw_incident_is_of_site(incident))
        see_site(replay, incident);
}

static void see_verdict(struct replay *replay, const struct cw_journal_entry *entry)
{
    replay->audit->verdicts++;
    replay->audit->false_verdicts +=
        cw_reach_outage(&replay->causes.reach, entry->node, entry->notice.subject, replay->now) < 0;
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    struct cw_audit *audit = replay->audit;
    replay->now = entry->time;
    cw_breaches_pass_time(replay->breaches, replay->now);
    switch (entry->kind) {
    case CW_JOURNAL_INCIDENT:
        see_incident(replay, entry->incident);
        break;
    case CW_JOURNAL_AIR:
        see_air(replay, entry);
        break;
    case CW_JOURNAL_SENSED:
        if (replay->is_unaware[entry->node]) {
            replay->is_unaware[entry->node] = false;
            inspect(replay, entry->node);
        }
        break;
    case CW_JOURNAL_NOTICE:
        if (entry->notice.kind == CW_NOTICE_DOWN)
            see_verdict(replay, entry);
        break;
    case CW_JOURNAL_ACTION:
        break;
    case CW_JOURNAL_CALM:
        for (; replay->first_pending < audit->aftermaths.count; replay->first_pending++)
            audit->aftermaths.items[replay->first_pending].calm_at = replay->now;
        break;
    }
}

void cw_audit_replay(struct cw_audit *audit, const struct cw_scenario *scenario,
                     const struct cw_journal *journal, cw_time duration)
{
    *audit = (struct cw_audit){.samples = cw_spool_new(journal->failure)};
    struct replay replay = {.audit = audit,
                            .breaches = &audit->breaches,
                            .scenario = scenario,
                            .is_unaware = cw_alloc(scenario->nodes.count, sizeof(bool))};
    cw_causes_init(&replay.causes, scenario, &scenario->uncoordinated);
    cw_air_init(&replay.air, &replay.causes.world, journal);
    sample(&replay);
    cw_journal_replay(journal, see, &replay);
    cw_time end = CW_MAX(duration, replay.now);
    cw_breaches_pass_time(&audit->breaches, end);
    audit->standing = cw_breaches_count_standing(&audit->breaches, &replay.causes);
    cw_air_to_plan(&replay.air, &audit->plan);
    audit->mean_rates_bps = cw_air_mean_rates_bps(&replay.air, end);

    free(replay.is_unaware);
    free(replay.concerned.items);
    cw_air_free(&replay.air);
    cw_causes_free(&replay.causes);
}

void cw_audit_free(struct cw_audit *audit)
{
    free(audit->aftermaths.items);
    free(audit->breaches.open.items);
    cw_spool_free(audit->samples);
    free(audit->plan.links.items);
    free(audit->mean_rates_bps);
}
