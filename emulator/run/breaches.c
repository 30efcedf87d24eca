#include "emulator/run/breaches.h"

static uint64_t pair_key(uint32_t a, uint32_t b)
{
    return cw_mix((uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b));
}

void cw_causes_init(struct cw_causes *causes, const struct cw_scenario *scenario,
                    const cw_pairs *uncoordinated)
{
    *causes = (struct cw_causes){0};
    cw_world_init(&causes->world, scenario);
    cw_reach_note(&causes->reach, &causes->world, 0, CW_NONE);
    for (size_t i = 0; i < uncoordinated->count; i++)
        cw_index_put(&causes->uncoordinated,
                     pair_key(uncoordinated->items[i].a, uncoordinated->items[i].b), 0);
}

void cw_causes_free(struct cw_causes *causes)
{
    free(causes->told.items);
    cw_index_free(&causes->uncoordinated);
    cw_reach_free(&causes->reach);
    cw_world_free(&causes->world);
}

void cw_causes_apply(struct cw_causes *causes, const struct cw_incident *incident, cw_time now)
{
    if (incident->kind == CW_INCIDENT_RESTART)
        cw_reach_note(&causes->reach, &causes->world, now, incident->node);
    cw_world_apply(&causes->world, incident, &causes->told);
    if (!cw_incident_is_of_site(incident))
        cw_reach_note(&causes->reach, &causes->world, now, CW_NONE);
}

enum cw_breach_cause cw_causes_between(const struct cw_causes *causes, uint32_t a, uint32_t b,
                                       cw_time now)
{
    if (cw_index_get(&causes->uncoordinated, pair_key(a, b)) != CW_NONE)
        return CW_BREACH_UNCOORDINATED;
    if (a != b && cw_reach_outage(&causes->reach, a, b, now) >=
                      cw_time_from_s(causes->world.scenario->agent.reclaim_after_s))
        return CW_BREACH_RECLAIM;
    return CW_BREACH_PROTOCOL;
}

bool cw_causes_can_settle(const struct cw_causes *causes, struct cw_breach breach)
{
    const uint32_t *components =
        causes->reach.epochs.items[causes->reach.epochs.count - 1].components;
    return breach.cause != CW_BREACH_UNCOORDINATED && components[breach.a] != CW_NONE &&
           components[breach.a] == components[breach.b];
}

void cw_breaches_count(struct cw_breaches *breaches, struct cw_breach breach)
{
    if (breaches->count[breach.cause]++ == 0 && breach.cause == CW_BREACH_PROTOCOL)
        breaches->first = breach;
}

bool cw_breaches_open(struct cw_breaches *breaches, struct cw_breach breach)
{
    for (size_t i = 0; i < breaches->open.count; i++)
        if (cw_breach_is_between(breaches->open.items[i], breach.a, breach.b))
            return false;
    cw_breaches_count(breaches, breach);
    CW_PUSH(breaches->open, breach);
    return true;
}

void cw_breaches_pass_time(struct cw_breaches *breaches, cw_time now)
{
    bool is_open[CW_BREACH_CAUSES] = {false};
    for (size_t i = 0; now != breaches->now && i < breaches->open.count; i++)
        is_open[breaches->open.items[i].cause] = true;
    for (size_t cause = 0; cause < CW_BREACH_CAUSES; cause++)
        breaches->time[cause] += is_open[cause] ? now - breaches->now : 0;
    breaches->now = now;
}

size_t cw_breaches_count_standing(const struct cw_breaches *breaches,
                                  const struct cw_causes *causes)
{
    size_t standing = 0;
    for (size_t i = 0; i < breaches->open.count; i++)
        standing += cw_causes_can_settle(causes, breaches->open.items[i]);
    return standing;
}

json_t *cw_breaches_json(const struct cw_breaches *breaches, const struct cw_scenario *scenario,
                         size_t standing)
{
    const struct cw_node *nodes = scenario->nodes.items;
    size_t clashes = breaches->count[CW_BREACH_PROTOCOL];
    json_t *first =
        clashes == 0 ? json_null()
                     : json_pack("{sf s[ss]}", "at_s", cw_time_to_s(breaches->first.since), "nodes",
                                 nodes[breaches->first.a].id, nodes[breaches->first.b].id);
    return json_pack("{sI sf sf sf sI so sI}", "clashes", (json_int_t)clashes, "clash_s",
                     cw_time_to_s(breaches->time[CW_BREACH_PROTOCOL]), "uncoordinated_clash_s",
                     cw_time_to_s(breaches->time[CW_BREACH_UNCOORDINATED]), "reclaim_clash_s",
                     cw_time_to_s(breaches->time[CW_BREACH_RECLAIM]), "standing",
                     (json_int_t)standing, "first", first, "clashes_at_end",
                     (json_int_t)breaches->open.count);
}
