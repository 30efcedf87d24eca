#include "solvers/shared_air/start.h"

static uint32_t count_heard(const struct cw_air *air, const struct cw_air_plan *plan,
                            uint32_t station, uint32_t channel)
{
    const cw_air_paths *paths = &air->stations.items[station].stations;
    uint32_t count = 0;
    for (size_t i = 0; i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        uint32_t level = plan->levels[path.to * air->spectrum->channels + channel];
        count += level > 0 &&
                 cw_air_power_w(air, path.to, level) * path.gain >= cw_air_sense_w(air->spectrum);
    }
    return count;
}

void cw_air_start_station(const struct cw_air *air, enum cw_start_rule rule, uint32_t station,
                          const uint16_t *ceilings, struct cw_random *random,
                          struct cw_air_plan *plan)
{
    const struct cw_spectrum *spectrum = air->spectrum;
    size_t first = (size_t)station * spectrum->channels;
    bool takes_all = rule == CW_START_FULL_REUSE && spectrum->air != CW_AIR_WIFI;
    uint32_t chosen = 0, top = 0, fewest = UINT32_MAX, ties = 0;
    for (uint32_t channel = 0; channel < spectrum->channels; channel++) {
        uint32_t level = ceilings ? ceilings[first + channel] : spectrum->power_levels;
        uint32_t heard = rule == CW_START_LEAST_USED ? count_heard(air, plan, station, channel) : 0;
        plan->levels[first + channel] = (uint16_t)(takes_all ? level : 0);
        if (level > top || (level == top && heard < fewest))
            ties = 0;
        else if (level < top || heard > fewest || rule == CW_START_FULL_REUSE)
            continue;
        if (++ties == 1 || cw_random_below(random, ties) == 0)
            chosen = channel;
        top = level;
        fewest = heard;
    }
    plan->levels[first + chosen] = (uint16_t)top;
}

static uint32_t emptiest_radio(const struct cw_air *air, const struct cw_air_plan *plan,
                               const uint32_t *loads, uint32_t user)
{
    uint32_t channels = air->spectrum->channels, best = plan->radios[user],
             station = best / channels;
    const struct cw_air_path *path = air->users.items[user].stations.items;
    while (path->to != station)
        path++;
    for (uint32_t radio = station * channels; radio < (station + 1) * channels; radio++)
        if (loads[radio] < loads[best] &&
            cw_air_power_w(air, station, plan->levels[radio]) * path->gain >=
                air->spectrum->receive_threshold_w)
            best = radio;
    return best;
}

void cw_air_start_users(const struct cw_air *air, struct cw_air_plan *plan)
{
    for (uint32_t user = 0; user < air->users.count; user++)
        plan->radios[user] = CW_NONE;
    cw_air_associate(air, plan);
    if (air->spectrum->air == CW_AIR_WIFI)
        return;
    uint32_t *loads = cw_alloc(cw_air_radio_count(air), sizeof *loads);
    for (uint32_t user = 0; user < air->users.count; user++) {
        if (plan->radios[user] != CW_NONE) {
            plan->radios[user] = emptiest_radio(air, plan, loads, user);
            loads[plan->radios[user]]++;
        }
    }
    for (size_t radio = 0; radio < cw_air_radio_count(air); radio++)
        if (loads[radio] == 0 &&
            !air->stations.items[radio / air->spectrum->channels].has_other_users)
            plan->levels[radio] = 0;
    free(loads);
}

struct cw_air_plan cw_air_start(const struct cw_air *air, enum cw_start_rule rule,
                                const uint16_t *ceilings, struct cw_random *random)
{
    struct cw_air_plan plan = cw_air_plan_new(air);
    uint32_t *order = cw_alloc(air->stations.count, sizeof *order);
    for (uint32_t station = 0; station < air->stations.count; station++) {
        uint32_t place = cw_random_below(random, station + 1);
        order[station] = order[place];
        order[place] = station;
    }
    for (size_t i = 0; i < air->stations.count; i++)
        cw_air_start_station(air, rule, order[i], ceilings, random, &plan);
    free(order);
    cw_air_start_users(air, &plan);
    return plan;
}
