#include "emulator/scenes/cell/shared/fixes.h"

cw_time cw_fix_before(const struct cw_scenario *scenario, cw_time now)
{
    if (scenario->mobility.count == 0)
        return 0;
    cw_time interval = cw_time_from_s(scenario->mobility.fix_every_s);
    return CW_MIN(now, cw_time_from_s(scenario->duration_s) - 1) / interval * interval;
}

cw_time cw_fix_after(const struct cw_scenario *scenario, cw_time now)
{
    cw_time next = cw_fix_before(scenario, now + cw_time_from_s(scenario->mobility.fix_every_s));
    return next > now ? next : CW_NEVER;
}

bool cw_fix_of(const struct cw_scenario *scenario, struct cw_movers *movers, size_t mover,
               cw_time now, struct cw_site *user)
{
    *user = (struct cw_site){.demand_bps = scenario->mobility.demand_bps};
    cw_id_copy(user->id, cw_movers_id(movers, mover));
    return cw_movers_locate(movers, mover, cw_fix_before(scenario, now), &user->at);
}

bool cw_fixes_check_ids(const struct cw_place *root, const struct cw_scenario *scenario,
                        struct cw_error *error)
{
    const cw_sites *users = &scenario->surroundings.sites[CW_USERS];
    CW_SCOPED(cw_index) taken = {0};
    for (size_t i = 0; i < users->count; i++)
        cw_index_put(&taken, cw_id_key(users->items[i].id), 0);
    for (size_t i = 0; i < scenario->incidents.count; i++)
        if (scenario->incidents.items[i].kind == CW_INCIDENT_ADD &&
            scenario->incidents.items[i].site_kind == CW_USERS)
            cw_index_put(&taken, cw_id_key(scenario->incidents.items[i].site.id), 0);
    struct cw_place place = cw_place_key(root, "mobility");
    struct cw_movers *movers = cw_movers_new(scenario);
    bool sound = true;
    for (size_t i = 0; sound && i < cw_movers_count(movers); i++)
        if (cw_index_get(&taken, cw_id_key(cw_movers_id(movers, i))) != CW_NONE)
            sound = cw_place_fail(
                &place, error,
                "'%s' is the id of a moving user and of another user; rename the other",
                cw_movers_id(movers, i));
    cw_movers_free(movers);
    return sound;
}
