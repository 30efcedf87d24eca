#include "emulator/scenes/cell/shared/budget.h"

#include <string.h>

void cw_budget_init(struct cw_budget *budget, const struct cw_stations *stations,
                    const cw_sites *primary_users, struct cw_breaches *breaches)
{
    *budget = (struct cw_budget){stations, breaches,
                                 .sensed_at = cw_alloc(stations->sites.count, sizeof(uint64_t))};
    for (size_t i = 0; i < primary_users->count; i++)
        CW_PUSH(budget->primaries, (struct cw_watched_primary){.site = primary_users->items[i]});
}

void cw_budget_free(struct cw_budget *budget)
{
    free(budget->primaries.items);
    free(budget->sensed_at);
}

static double received_w(const struct cw_stations *stations, uint32_t station,
                         const struct cw_site *primary)
{
    uint16_t level = cw_stations_levels(stations, station)[primary->channel];
    return level == 0 ? 0
                      : stations->sites.items[station].power_w *
                            cw_level_share(stations->spectrum, level) *
                            cw_stations_gain(stations, station, primary);
}

/* It is sensing lag only while the stations that know of the primary user keep under its limit. */
static void inspect(struct cw_budget *budget, struct cw_watched_primary *primary)
{
    const struct cw_stations *stations = budget->stations;
    double limit_w = stations->spectrum->interference_threshold_w;
    double sum_w = 0, aware_w = 0, loudest_w = 0;
    uint32_t loudest = 0;
    for (uint32_t station = 0; station < stations->sites.count; station++) {
        double part_w = received_w(stations, station, &primary->site);
        sum_w += part_w;
        aware_w += budget->sensed_at[station] >= primary->placed_at ? part_w : 0;
        loudest = part_w > loudest_w ? stations->node[station] : loudest;
        loudest_w = fmax(loudest_w, part_w);
    }
    enum cw_breach_cause cause = aware_w >= limit_w ? CW_BREACH_PROTOCOL : CW_BREACH_SENSING;
    if (sum_w >= limit_w && (!primary->is_over || primary->breach.cause != cause)) {
        primary->breach = (struct cw_breach){loudest, loudest, cause, budget->breaches->now};
        cw_breaches_count(budget->breaches, primary->breach);
    }
    primary->is_over = sum_w >= limit_w;
    primary->bound_w = sum_w;
}

static void list_open(struct cw_budget *budget)
{
    budget->breaches->open.count = 0;
    for (size_t i = 0; i < budget->primaries.count; i++)
        if (budget->primaries.items[i].is_over)
            CW_PUSH(budget->breaches->open, budget->primaries.items[i].breach);
}

void cw_budget_place(struct cw_budget *budget, const struct cw_site *site, bool is_present)
{
    for (size_t i = budget->primaries.count; i-- > 0;)
        if (strcmp(budget->primaries.items[i].site.id, site->id) == 0)
            budget->primaries.items[i] = budget->primaries.items[--budget->primaries.count];
    if (is_present) {
        struct cw_watched_primary primary = {.site = *site, .placed_at = ++budget->changes};
        inspect(budget, &primary);
        CW_PUSH(budget->primaries, primary);
    }
    list_open(budget);
}

/* Only rises are added up, and the sum is worked out anew when that bound reaches the limit. */
void cw_budget_see_radios(struct cw_budget *budget, uint32_t station, const uint16_t *before)
{
    const struct cw_stations *stations = budget->stations;
    const uint16_t *levels = cw_stations_levels(stations, station);
    for (size_t i = 0; i < budget->primaries.count; i++) {
        struct cw_watched_primary *primary = &budget->primaries.items[i];
        uint32_t channel = primary->site.channel;
        if (levels[channel] > before[channel])
            primary->bound_w += received_w(stations, station, &primary->site);
        if (levels[channel] != before[channel] &&
            primary->bound_w >= stations->spectrum->interference_threshold_w)
            inspect(budget, primary);
    }
    list_open(budget);
}

void cw_budget_see_sensed(struct cw_budget *budget, uint32_t station)
{
    if (budget->sensed_at[station] == budget->changes)
        return;
    budget->sensed_at[station] = budget->changes;
    for (size_t i = 0; i < budget->primaries.count; i++)
        if (budget->primaries.items[i].is_over)
            inspect(budget, &budget->primaries.items[i]);
    list_open(budget);
}
