#include "emulator/scenes/cell/shared/report.h"

#include "emulator/scenes/cell/shared/coverage.h"
#include "emulator/scenes/cell/shared/stations.h"
#include "solvers/shared_air/allowance.h"
#include "solvers/shared_air/start.h"

enum {
    MOST_ROWS = 60000, /* of links, radios and margins in all moments, give or take a factor of 2 */
    MOST_GAINS = 20000000, /* between stations and users, in all draws of the baseline */
    MOST_DRAWS = 9,        /* of the baseline's order of starting */
};

struct report {
    const struct cw_world *world; /* at the end */
    struct cw_stations stations;
    json_t *moments, *ids;
    struct cw_index position_of_key; /* in `ids` */
};

static void add_row(json_t *numbers, const double *row, size_t count)
{
    for (size_t i = 0; i < count; i++)
        json_array_append_new(numbers, json_integer(llround(row[i])));
}

static uint32_t position_of(struct report *report, const struct cw_site *site)
{
    uint32_t position = cw_index_get(&report->position_of_key, cw_id_key(site->id));
    if (position != CW_NONE)
        return position;
    position = (uint32_t)json_array_size(report->ids);
    cw_index_put(&report->position_of_key, cw_id_key(site->id), position);
    json_array_append_new(report->ids, json_string(site->id));
    return position;
}

static double tenths_db(double ratio)
{
    return 10 * cw_to_db(ratio);
}

static json_t *radios_json(const struct report *report, const struct cw_air_snapshot *snapshot)
{
    json_t *numbers = json_array();
    uint32_t channels = snapshot->air->spectrum->channels;
    for (uint32_t radio = 0; radio < cw_air_radio_count(snapshot->air); radio++) {
        uint32_t station = radio / channels, level = snapshot->plan->levels[radio];
        if (level == 0)
            continue;
        double row[] = {report->stations.node[station], radio % channels, level,
                        tenths_db(1e3 * cw_air_power_w(snapshot->air, station, level))};
        add_row(numbers, row, CW_COUNT(row));
    }
    return numbers;
}

/* A margin is rounded down, so that a sum which is over the limit never shows as within it. */
static json_t *margins_json(struct report *report, const struct cw_air_snapshot *snapshot)
{
    json_t *numbers = json_array();
    const cw_sites *sites = &snapshot->network->surroundings.sites[CW_PRIMARY_USERS];
    double limit_w = snapshot->air->spectrum->interference_threshold_w;
    for (uint32_t primary = 0; isfinite(limit_w) && primary < sites->count; primary++) {
        double sum_w = cw_air_primary_w(snapshot->air, snapshot->plan, primary);
        if (sum_w == 0)
            continue;
        double row[] = {position_of(report, &sites->items[primary]), tenths_db(1e3 * sum_w),
                        floor(tenths_db(limit_w / sum_w))};
        add_row(numbers, row, CW_COUNT(row));
    }
    return numbers;
}

static json_t *moment_json(struct report *report, const struct cw_air_snapshot *snapshot)
{
    const struct cw_air *air = snapshot->air;
    const cw_sites *users = &snapshot->network->surroundings.sites[CW_USERS];
    double *rates_bps = cw_alloc(users->count, sizeof(double));
    double *sinrs = cw_alloc(users->count, sizeof(double));
    cw_air_rates(air, snapshot->plan, rates_bps, sinrs);
    json_t *links = json_array();
    for (uint32_t user = 0, channels = air->spectrum->channels; user < users->count; user++) {
        uint32_t radio = snapshot->plan->radios[user], station = radio / channels;
        if (radio == CW_NONE)
            continue;
        double row[] = {position_of(report, &users->items[user]),
                        report->stations.node[station],
                        radio % channels,
                        rates_bps[user],
                        tenths_db(sinrs[user]),
                        tenths_db(1e3 * cw_air_signal_w(air, snapshot->plan, user))};
        add_row(links, row, CW_COUNT(row));
    }
    json_t *moment = json_pack("{sf sf so so}", "time_s", cw_time_to_s(snapshot->time), "score_bps",
                               cw_air_score_bps(air, rates_bps), "links", links, "radios",
                               radios_json(report, snapshot));
    json_object_set_new(moment, "margins", margins_json(report, snapshot));
    free(rates_bps);
    free(sinrs);
    return moment;
}

/* The order in which stations start decides much of `least-used`, so the median draw is shown. */
static json_t *baseline_json(struct report *report, struct cw_air_snapshot snapshot)
{
    const struct cw_air *air = snapshot.air;
    bool is_wifi = air->spectrum->air == CW_AIR_WIFI;
    size_t affordable = MOST_GAINS / (air->users.count * air->stations.count + 1);
    uint32_t draws = is_wifi && affordable >= MOST_DRAWS ? MOST_DRAWS : 1;
    struct cw_random random = cw_random_stream(report->world->scenario->seed, "baseline");
    uint16_t *ceilings = cw_allowed_levels(air, 0);
    for (size_t radio = 0; radio < cw_air_radio_count(air); radio++)
        if (report->world->nodes[report->stations.node[radio / air->spectrum->channels]].state ==
            CW_NODE_STOPPED)
            ceilings[radio] = 0;
    struct cw_ranked scores[MOST_DRAWS];
    json_t *drawn = json_array();
    for (uint32_t draw = 0; draw < draws; draw++) {
        struct cw_air_plan plan = cw_air_start(
            air, is_wifi ? CW_START_LEAST_USED : CW_START_FULL_REUSE, ceilings, &random);
        snapshot.plan = &plan;
        json_t *moment = moment_json(report, &snapshot);
        scores[draw] = (struct cw_ranked){cw_json_number(moment, "score_bps"), draw};
        json_array_append_new(drawn, moment);
        cw_air_plan_free(&plan);
    }
    cw_sort_rising(scores, draws);
    json_t *baseline =
        json_pack("{ss si sO}", "name", is_wifi ? "least-used" : "full reuse", "draws", (int)draws,
                  "moment", json_array_get(drawn, scores[draws / 2].item));
    json_decref(drawn);
    free(ceilings);
    return baseline;
}

static json_t *users_json(struct report *report, const struct cw_air_snapshot *snapshot)
{
    json_t *numbers = json_array();
    const cw_sites *users = &snapshot->network->surroundings.sites[CW_USERS];
    for (uint32_t user = 0; user < users->count; user++) {
        double row[] = {position_of(report, &users->items[user]),
                        cw_air_is_reachable(snapshot->air, user), users->items[user].demand_bps};
        add_row(numbers, row, CW_COUNT(row));
    }
    return numbers;
}

static void see(void *context, const struct cw_air_snapshot *snapshot)
{
    struct report *report = context;
    size_t count = json_array_size(report->moments);
    while (count > 0 && cw_json_number(json_array_get(report->moments, count - 1), "time_s") >=
                            cw_time_to_s(snapshot->time))
        json_array_remove(report->moments, --count);
    json_array_append_new(report->moments, moment_json(report, snapshot));
}

static size_t affordable_moments(const struct cw_air *air)
{
    size_t radios =
        air->spectrum->air == CW_AIR_WIFI ? air->stations.count : cw_air_radio_count(air);
    return MOST_ROWS / (air->users.count + radios + air->primaries.count + 1);
}

json_t *cw_air_report_json(const struct cw_run *run, const struct cw_shared_audit *audit)
{
    const struct cw_scenario *scenario = run->world.scenario;
    struct report report = {&run->world, .moments = json_array(), .ids = json_array()};
    cw_stations_init(&report.stations, scenario);
    struct cw_shared_audit again;
    cw_shared_audit_replay(&again, scenario, &run->observer.journal, run->duration,
                           &(struct cw_air_watcher){affordable_moments(&audit->air), see, &report});
    json_t *root =
        json_pack("{so so sb sb}", "ids", report.ids, "moments", report.moments, "is_thinned",
                  again.has_skipped, "omits_faint", audit->air.all_stations.sum_w != NULL);
    cw_shared_audit_free(&again);

    struct cw_air_snapshot end = {run->duration, &audit->network, &audit->air, &audit->plan};
    json_object_set_new(root, "users", users_json(&report, &end));
    json_object_set_new(root, "baseline", baseline_json(&report, end));
    json_object_set_new(root, "coverage", cw_coverage_json(&audit->network, &audit->plan));
    cw_index_free(&report.position_of_key);
    cw_stations_free(&report.stations);
    return root;
}
