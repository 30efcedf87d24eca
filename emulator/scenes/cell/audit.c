#include "emulator/scenes/cell/audit.h"

#include "emulator/scenes/cell/scenario.h"

enum {
    TIMELINE_POINTS = 1000
};

struct replay {
    struct cw_cell_audit *audit;
    struct cw_breaches *breaches; /* the audit's */
    const struct cw_scenario *scenario;
    struct cw_causes causes;
    struct cw_downlinks downlinks;
    bool *is_unaware; /* by node: of the latest change around it */
    cw_time now;
    cw_positions concerned;
};

static bool is_breach(struct replay *replay, uint32_t a, uint32_t b)
{
    return a == b ? cw_downlinks_is_at_fault(&replay->downlinks, a)
                  : cw_downlinks_do_clash(&replay->downlinks, a, b);
}

static void open_breach(struct replay *replay, uint32_t a, uint32_t b)
{
    enum cw_breach_cause cause = replay->is_unaware[a] || replay->is_unaware[b]
                                     ? CW_BREACH_SENSING
                                     : cw_causes_between(&replay->causes, a, b, replay->now);
    cw_breaches_open(replay->breaches, (struct cw_breach){a, b, cause, replay->now});
}

/* Closes a node's breaches that have ended, or that can no longer be put down to sensing lag. */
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
    if (replay->downlinks.stations[node].links.count == 0)
        return;
    const cw_positions *near = cw_neighbours_of(&replay->downlinks.neighbours, node);
    for (size_t i = 0; i < near->count; i++)
        if (is_breach(replay, node, near->items[i]))
            open_breach(replay, node, near->items[i]);
}

static void sample(struct replay *replay)
{
    double *throughput_bps = cw_spool_add(replay->audit->samples, replay->now, sizeof(double));
    *throughput_bps = fmax(replay->downlinks.throughput_bps, 0);
    replay->audit->sampled_at = replay->now;
}

static void see_transmit(struct replay *replay, const struct cw_journal_entry *entry,
                         const Cw__Cell__Action__Transmit *transmit)
{
    if (cw_downlinks_set(&replay->downlinks, entry->node, entry->time, transmit)) {
        inspect(replay, entry->node);
    } else {
        close_breaches(replay, entry->node);
        if (is_breach(replay, entry->node, entry->node))
            open_breach(replay, entry->node, entry->node);
    }
    sample(replay);
}

/* A station that was told of the change is not at fault until it has acted on it. The stations that
 * the change matters to are found from their links, so one that was never told is at fault. */
static void see_site(struct replay *replay, const struct cw_incident *incident)
{
    cw_positions *concerned = &replay->concerned;
    const cw_positions *told = &replay->causes.told;
    cw_downlinks_see_site(&replay->downlinks, incident, concerned);
    for (size_t i = 0; i < told->count; i++) {
        replay->is_unaware[told->items[i]] = true;
        CW_PUSH(*concerned, told->items[i]);
    }
    for (size_t i = 0; i < replay->breaches->open.count; i++) /* the site may have left its way */
        if (replay->breaches->open.items[i].a == replay->breaches->open.items[i].b)
            CW_PUSH(*concerned, replay->breaches->open.items[i].a);
    cw_positions_sort(concerned);
    for (size_t i = 0; i < concerned->count; i++) {
        cw_downlinks_update_rates(&replay->downlinks, concerned->items[i], replay->now);
        inspect(replay, concerned->items[i]);
    }
    sample(replay);
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    replay->now = entry->time;
    cw_breaches_pass_time(replay->breaches, replay->now);
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Cell__Action *action = cw_journal_decode(entry, CW_ROLE_CELL, &arena);
    if (action && entry->action.changes_air) {
        see_transmit(replay, entry, action->transmit);
    } else if (entry->kind == CW_JOURNAL_INCIDENT) {
        const struct cw_incident *incident = &replay->scenario->incidents.items[entry->incident];
        cw_causes_apply(&replay->causes, incident, replay->now);
        if (cw_incident_is_of_site(incident))
            see_site(replay, incident);
    } else if (entry->kind == CW_JOURNAL_SENSED && replay->is_unaware[entry->node]) {
        replay->is_unaware[entry->node] = false;
        inspect(replay, entry->node);
    }
    cw_arena_close(&arena);
}

void cw_cell_audit_replay(struct cw_cell_audit *audit, const struct cw_scenario *scenario,
                          const struct cw_journal *journal, cw_time duration)
{
    *audit = (struct cw_cell_audit){.samples = cw_spool_new(journal->failure)};
    struct replay replay = {.audit = audit,
                            .breaches = &audit->breaches,
                            .scenario = scenario,
                            .is_unaware = cw_alloc(scenario->nodes.count, sizeof(bool))};
    cw_causes_init(&replay.causes, scenario, &scenario->uncoordinated[CW_ROLE_CELL]);
    cw_downlinks_init(&replay.downlinks, &replay.causes.world, &audit->users);
    sample(&replay);
    cw_journal_replay(journal, see, &replay);
    cw_time end = CW_MAX(duration, replay.now);
    cw_breaches_pass_time(&audit->breaches, end);
    audit->standing = cw_breaches_count_standing(&audit->breaches, &replay.causes);
    cw_downlinks_to_plan(&replay.downlinks, &audit->plan);
    audit->mean_rates_bps = cw_downlinks_mean_rates_bps(&replay.downlinks, end);

    free(replay.is_unaware);
    free(replay.concerned.items);
    cw_downlinks_free(&replay.downlinks);
    cw_causes_free(&replay.causes);
}

void cw_cell_audit_free(struct cw_cell_audit *audit)
{
    free(audit->users.list.items);
    cw_index_free(&audit->users.of_key);
    free(audit->breaches.open.items);
    cw_spool_free(audit->samples);
    free(audit->plan.links.items);
    free(audit->mean_rates_bps);
}

struct timeline {
    json_t *rows;
    cw_time long_gap;
    size_t most_skipped, skipped;
    cw_time time; /* of the sample whose gap is not known yet; CW_NEVER before the first */
    double throughput_bps;
};

static void judge_sample(struct timeline *timeline, cw_time gap)
{
    if (gap > timeline->long_gap || (++timeline->skipped > timeline->most_skipped && gap > 0)) {
        timeline->skipped = 0;
        json_array_append_new(timeline->rows, json_pack("[ff]", cw_time_to_s(timeline->time),
                                                        round(timeline->throughput_bps)));
    }
}

static bool take_sample(void *context, cw_time time, const void *record, size_t size)
{
    (void)size;
    struct timeline *timeline = context;
    if (timeline->time != CW_NEVER)
        judge_sample(timeline, time - timeline->time);
    timeline->time = time;
    timeline->throughput_bps = *(const double *)record;
    return true;
}

json_t *cw_cell_audit_timeline(const struct cw_cell_audit *audit)
{
    struct timeline timeline = {.rows = json_array(),
                                .long_gap = audit->sampled_at / TIMELINE_POINTS,
                                .most_skipped = cw_spool_count(audit->samples) / TIMELINE_POINTS,
                                .time = CW_NEVER};
    cw_spool_read(audit->samples, take_sample, &timeline);
    judge_sample(&timeline, CW_NEVER);
    return timeline.rows;
}
