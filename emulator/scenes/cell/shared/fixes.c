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
