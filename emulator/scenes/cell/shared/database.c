#include "emulator/scenes/cell/shared/database.h"

#include <string.h>

#include "solvers/shared_air/allowance.h"

void cw_database_free(struct cw_database *database)
{
    for (size_t i = 0; i < database->entries.count; i++)
        free(database->entries.items[i].loud.items);
    free(database->entries.items);
}

/* The entry goes to the same stations as a central planner would hold to the allowance. */
static struct cw_database_entry entry_of(const struct cw_air_sensors *sensors,
                                         const struct cw_site *site)
{
    const struct cw_scenario *scenario = sensors->world->scenario;
    const cw_sites *stations = &sensors->stations.sites;
    CW_SCOPED(cw_air) air = {.spectrum = &scenario->spectrum};
    CW_PUSH(air.primaries, (struct cw_air_primary){.limit_w = cw_radio_harm_w(air.spectrum)});
    cw_air_paths *paths = &air.primaries.items->stations;
    for (uint32_t i = 0; i < stations->count; i++) {
        double gain = cw_stations_gain(&sensors->stations, i, site) *
                      cw_sensing_error(scenario, stations->items[i].id, site->id);
        CW_PUSH(air.stations, (struct cw_air_station){.max_power_w = stations->items[i].power_w});
        CW_PUSH(*paths, (struct cw_air_path){i, gain});
    }
    struct cw_primary_entry split = cw_primary_entry_of(&air, 0, scenario->sensing.error_db);
    struct cw_database_entry entry = {.site = *site, .rest_w = split.faint_w};
    cw_air_sort_by_loudness(&air, paths);
    for (size_t i = 0; i < split.loud_w.count; i++)
        CW_PUSH(entry.loud, (struct cw_ranked){split.loud_w.items[i], paths->items[i].to});
    free(split.loud_w.items);
    return entry;
}

static void mark(struct cw_air_sensors *sensors, const struct cw_database_entry *entry)
{
    for (size_t i = 0; i < entry->loud.count; i++)
        sensors->of_station[entry->loud.items[i].item].stale |= CW_PART_DATABASE;
}

void cw_database_place(struct cw_database *database, struct cw_air_sensors *sensors,
                       const struct cw_site *site, bool is_present)
{
    for (size_t i = 0; i < database->entries.count; i++) {
        struct cw_database_entry *entry = &database->entries.items[i];
        if (strcmp(entry->site.id, site->id) != 0)
            continue;
        mark(sensors, entry);
        free(entry->loud.items);
        *entry = database->entries.items[--database->entries.count];
        break;
    }
    if (!is_present)
        return;
    struct cw_database_entry entry = entry_of(sensors, site);
    mark(sensors, &entry);
    CW_PUSH(database->entries, entry);
}
