#include "emulator/scenes/cell/shared/coverage.h"

#include <string.h>

#include "radio/air_of_network.h"

enum {
    MOST_GAINS = 6000000, /* between squares and stations */
    FEWEST_SQUARES = 1024,
    MOST_SQUARES = 16384,
};

#define BORDER_SHARE 0.06 /* of the longer side */
#define LEAST_SIDE_M 10.0

struct reading {
    double signal_w, sinr; /* 0 where no radio is heard */
};

struct grid {
    struct cw_point corner; /* south-west */
    double step_m;
    uint32_t columns, rows;
};

static void cover(struct cw_point *low, struct cw_point *high, const cw_sites *sites)
{
    for (size_t i = 0; i < sites->count; i++) {
        struct cw_point at = sites->items[i].at;
        *low = (struct cw_point){fmin(low->x_m, at.x_m), fmin(low->y_m, at.y_m)};
        *high = (struct cw_point){fmax(high->x_m, at.x_m), fmax(high->y_m, at.y_m)};
    }
}

static struct grid grid_over(const struct cw_network *network)
{
    struct cw_point low = network->stations.items[0].at, high = low;
    cover(&low, &high, &network->stations);
    cover(&low, &high, &network->surroundings.sites[CW_USERS]);
    double width_m = high.x_m - low.x_m, height_m = high.y_m - low.y_m;
    double border_m = BORDER_SHARE * fmax(fmax(width_m, height_m), LEAST_SIDE_M);
    width_m += 2 * border_m;
    height_m += 2 * border_m;
    size_t squares = CW_MAX(MOST_GAINS / network->stations.count, (size_t)FEWEST_SQUARES);
    double step_m = sqrt(width_m * height_m / (double)CW_MIN(squares, (size_t)MOST_SQUARES));
    uint32_t columns = (uint32_t)(width_m / step_m), rows = (uint32_t)(height_m / step_m);
    return (struct grid){
        {(low.x_m + high.x_m - columns * step_m) / 2, (low.y_m + high.y_m - rows * step_m) / 2},
        step_m,
        columns,
        rows};
}

/* A user with no id in the middle of each square, row by row from the south. */
static cw_sites probes_in(const struct grid *grid)
{
    cw_sites probes = {0};
    for (uint32_t row = 0; row < grid->rows; row++)
        for (uint32_t column = 0; column < grid->columns; column++)
            CW_PUSH(probes,
                    (struct cw_site){.at = {grid->corner.x_m + (column + 0.5) * grid->step_m,
                                            grid->corner.y_m + (row + 0.5) * grid->step_m}});
    return probes;
}

double cw_air_signal_w(const struct cw_air *air, const struct cw_air_plan *plan, uint32_t user)
{
    uint32_t radio = plan->radios[user], station = radio / air->spectrum->channels;
    const struct cw_air_path *path = air->users.items[user].stations.items;
    while (path->to != station)
        path++;
    return cw_air_power_w(air, station, plan->levels[radio]) * path->gain;
}

/* Has every probe join the loudest radio of `plan`, and keeps that if it beats the probe's best. */
static void try_radios(const struct cw_air *air, struct cw_air_plan *plan, struct reading *best)
{
    size_t count = air->users.count;
    double *rates_bps = cw_alloc(count, sizeof(double)), *sinrs = cw_alloc(count, sizeof(double));
    memset(plan->radios, 0xff, count * sizeof *plan->radios);
    cw_air_associate(air, plan);
    cw_air_rates(air, plan, rates_bps, sinrs);
    for (uint32_t probe = 0; probe < count; probe++) {
        if (sinrs[probe] > best[probe].sinr)
            best[probe] = (struct reading){cw_air_signal_w(air, plan, probe), sinrs[probe]};
    }
    free(rates_bps);
    free(sinrs);
}

/* A user that can be steered gets the channel with the best SINR. */
static struct reading *receive(const struct cw_air *air, const uint16_t *levels)
{
    struct reading *best = cw_alloc(air->users.count, sizeof *best);
    struct cw_air_plan plan = cw_air_plan_new(air);
    uint32_t channels = air->spectrum->channels;
    uint32_t tries = cw_air_is_steered(air->spectrum) ? channels : 1;
    for (uint32_t channel = 0; channel < tries; channel++) {
        for (size_t radio = 0; radio < cw_air_radio_count(air); radio++)
            plan.levels[radio] = tries == 1 || radio % channels == channel ? levels[radio] : 0;
        try_radios(air, &plan, best);
    }
    cw_air_plan_free(&plan);
    return best;
}

static json_t *whole_db(double ratio)
{
    return ratio > 0 ? json_integer(llround(cw_to_db(ratio))) : json_null();
}

static void add_receptions(json_t *coverage, const struct cw_network *probed,
                           const uint16_t *levels)
{
    struct cw_air air;
    cw_air_of_network(&air, probed);
    air.all_stations.sum_w = NULL; /* the loudest that are listed do for a map */
    for (size_t i = 0; i < air.stations.count; i++)
        air.stations.items[i].has_other_users = true;
    struct reading *best = receive(&air, levels);
    json_t *signals = json_array(), *sinrs = json_array();
    for (size_t probe = 0; probe < air.users.count; probe++) {
        json_array_append_new(signals, whole_db(1e3 * best[probe].signal_w));
        json_array_append_new(sinrs, whole_db(best[probe].sinr));
    }
    json_object_set_new(coverage, "signal_dbm", signals);
    json_object_set_new(coverage, "sinr_db", sinrs);
    free(best);
    cw_air_free(&air);
}

static json_t *spots_json(const cw_sites *spots)
{
    json_t *list = json_array();
    for (size_t i = 0; i < spots->count; i++)
        json_array_append_new(list, json_pack("{sf sf}", "x_m", spots->items[i].at.x_m, "y_m",
                                              spots->items[i].at.y_m));
    return json_pack("{so}", "spots", list);
}

json_t *cw_coverage_json(const struct cw_network *network, const struct cw_air_plan *plan)
{
    if (network->stations.count == 0)
        return json_null();
    struct cw_network probed = *network;
    cw_sites probes = {0}, *users = &probed.surroundings.sites[CW_USERS];
    json_t *coverage;
    if (cw_spectrum_propagation(&network->spectrum).model == CW_PROPAGATION_MEASURED) {
        size_t count = CW_MIN(users->count, (size_t)MOST_SQUARES);
        for (size_t i = 0; i < count; i++)
            CW_PUSH(probes, users->items[i * users->count / count]);
        coverage = spots_json(&probes);
    } else {
        struct grid grid = grid_over(network);
        probes = probes_in(&grid);
        coverage =
            json_pack("{s{sf sf sf si si}}", "grid", "x_m", grid.corner.x_m, "y_m", grid.corner.y_m,
                      "step_m", grid.step_m, "columns", (int)grid.columns, "rows", (int)grid.rows);
    }
    *users = probes;
    add_receptions(coverage, &probed, plan->levels);
    free(probes.items);
    return coverage;
}
