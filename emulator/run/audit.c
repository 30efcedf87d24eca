#include "emulator/run/audit.h"

#include "emulator/run/breaches.h"

struct replay {
    struct cw_audit *audit;
    struct cw_causes causes;
    size_t first_pending; /* the earliest incident that the network is still recovering from */
};

static void see_incident(struct replay *replay, uint32_t position, cw_time now)
{
    const struct cw_incident *incident = &replay->causes.world.scenario->incidents.items[position];
    if (position > 0 && incident->at_s > incident[-1].at_s)
        replay->first_pending = position;
    CW_PUSH(replay->audit->recoveries, (struct cw_recovery){now, CW_NEVER, CW_NEVER});
    if (!cw_incident_is_of_site(incident))
        cw_causes_apply(&replay->causes, incident, now);
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    struct cw_audit *audit = replay->audit;
    if (entry->kind == CW_JOURNAL_INCIDENT) {
        see_incident(replay, entry->incident, entry->time);
    } else if (entry->kind == CW_JOURNAL_NOTICE && entry->notice.kind == CW_NOTICE_DOWN) {
        audit->verdicts++;
        audit->false_verdicts += cw_reach_outage(&replay->causes.reach, entry->node,
                                                 entry->notice.subject, entry->time) < 0;
    } else if (entry->kind == CW_JOURNAL_ACTION && entry->action.changes_air) {
        for (size_t i = replay->first_pending; i < audit->recoveries.count; i++)
            audit->recoveries.items[i].last_change = entry->time;
    } else if (entry->kind == CW_JOURNAL_CALM) {
        for (; replay->first_pending < audit->recoveries.count; replay->first_pending++)
            audit->recoveries.items[replay->first_pending].calm_at = entry->time;
    }
}

void cw_audit_replay(struct cw_audit *audit, const struct cw_scenario *scenario,
                     const struct cw_journal *journal)
{
    *audit = (struct cw_audit){0};
    struct replay replay = {.audit = audit};
    cw_causes_init(&replay.causes, scenario, &(cw_pairs){0});
    cw_journal_replay(journal, see, &replay);
    cw_causes_free(&replay.causes);
}
