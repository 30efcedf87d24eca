#include "radio/air_of_network.h"

#include "common/random.h"
#include "radio/hearing.h"

enum {
    EXACT_STATIONS = 4096,
    SAMPLED_STATIONS = 1024,
    GAUGE_STATIONS = 64, /* stations are near within NEAR_FACTOR times the distance of so many */
    NEAR_FACTOR = 4,
    FEWEST_LISTED = 32,
    MOST_LISTED = 128,
    LISTED_IN_ALL = 1 << 21,
};

/* Stations that are this far under sensing each other still hint at what their users hear. */
#define FAINTEST_STATION 0.01

/* Of a primary user's limit, the most that is set aside for stations that it does not list. What a
 * sample says of them is doubled. */
#define UNLISTED_SHARE 0.125
#define SAMPLE_MARGIN 2

/* Sorts transmitters into those near a place, and a sample of those far from it. */
struct finder {
    const struct cw_network *network;
    const cw_sites *sites;
    struct cw_hearing *hearing; /* under measured gains, where all that are heard count as near */
    cw_heard_list heard;
    struct cw_kdtree tree; /* where a model has too many to count them all as near */
    cw_positions sample, near, far;
    double far_weight; /* how many one of the sample stands for */
};

static void take_all(struct finder *finder)
{
    finder->near.count = 0;
    for (uint32_t position = 0; position < finder->sites->count; position++)
        CW_PUSH(finder->near, position);
}

static struct finder *finder_new(const struct cw_network *network, const cw_sites *sites)
{
    struct finder *finder = cw_alloc(1, sizeof *finder);
    struct cw_propagation propagation = cw_spectrum_propagation(&network->spectrum);
    *finder = (struct finder){.network = network, .sites = sites};
    if (propagation.model == CW_PROPAGATION_MEASURED) {
        finder->hearing = cw_hearing_new(&propagation, sites);
    } else if (sites->count <= EXACT_STATIONS) {
        take_all(finder);
    } else {
        struct cw_random random = cw_random_stream(0, "far stations");
        finder->tree = cw_kdtree_of(&sites->items->at, sites->count, sizeof *sites->items);
        for (size_t i = 0; i < SAMPLED_STATIONS; i++)
            CW_PUSH(finder->sample, cw_random_below(&random, (uint32_t)sites->count));
        finder->far_weight = (double)sites->count / SAMPLED_STATIONS;
    }
    return finder;
}

static void finder_free(void *context)
{
    struct finder *finder = context;
    if (finder->hearing)
        cw_hearing_free(finder->hearing);
    cw_kdtree_free(&finder->tree);
    free(finder->heard.items);
    free(finder->sample.items);
    free(finder->near.items);
    free(finder->far.items);
    free(finder);
}

static void find_around(struct finder *finder, struct cw_terminal end)
{
    if (finder->hearing) {
        cw_hearing_find(finder->hearing, end, 0, &finder->heard);
        finder->near.count = 0;
        for (size_t i = 0; i < finder->heard.count; i++)
            CW_PUSH(finder->near, finder->heard.items[i].position);
    }
    if (finder->sample.count == 0)
        return;
    struct cw_kdtree_point nearest[GAUGE_STATIONS];
    cw_kdtree_nearest(&finder->tree, end.at, nearest, GAUGE_STATIONS);
    double radius_m =
        NEAR_FACTOR * sqrt(cw_point_distance_squared(end.at, nearest[GAUGE_STATIONS - 1].at));
    cw_kdtree_find(&finder->tree, end.at, radius_m, &finder->near);
    finder->far.count = 0;
    for (size_t i = 0; i < finder->sample.count; i++)
        if (cw_point_distance_squared(end.at, finder->sites->items[finder->sample.items[i]].at) >
            radius_m * radius_m)
            CW_PUSH(finder->far, finder->sample.items[i]);
}

static double gain_to(const struct finder *finder, uint32_t position, struct cw_terminal end)
{
    return cw_spectrum_gain(&finder->network->spectrum,
                            CW_TERMINAL_OF(&finder->sites->items[position]), end);
}

static double sum_over(const struct finder *finder, const cw_positions *stations,
                       struct cw_terminal end, cw_air_emission *emission_w, const void *subject)
{
    double sum_w = 0;
    for (size_t i = 0; i < stations->count; i++) {
        double sent_w = emission_w(subject, stations->items[i]);
        sum_w += sent_w > 0 ? sent_w * gain_to(finder, stations->items[i], end) : 0;
    }
    return sum_w;
}

static double sum_at_user(void *context, uint32_t user, cw_air_emission *emission_w,
                          const void *subject)
{
    struct finder *finder = context;
    const struct cw_site *site = &finder->network->surroundings.sites[CW_USERS].items[user];
    struct cw_terminal end = CW_TERMINAL_OF(site);
    find_around(finder, end);
    return sum_over(finder, &finder->near, end, emission_w, subject) +
           finder->far_weight * sum_over(finder, &finder->far, end, emission_w, subject);
}

static double full_power_w(const void *air, uint32_t station)
{
    return ((const struct cw_air *)air)->stations.items[station].max_power_w;
}

/* The `most` loudest of the near stations, or all that are heard if they are no more. */
static cw_air_paths list_loudest(const struct cw_air *air, const struct finder *finder,
                                 struct cw_terminal end, size_t most)
{
    cw_air_paths paths = {0};
    double floor_w = 0;
    for (size_t i = 0; i < finder->near.count; i++) {
        struct cw_air_path path = {finder->near.items[i],
                                   gain_to(finder, finder->near.items[i], end)};
        if (cw_air_loudness_w(air, path) > floor_w)
            CW_PUSH(paths, path);
        if (paths.count > most && (paths.count / 2 == most || i + 1 == finder->near.count)) {
            cw_air_sort_by_loudness(air, &paths);
            paths.count = most;
            floor_w = cw_air_loudness_w(air, paths.items[most - 1]);
        }
    }
    paths.items = cw_resize(paths.items, paths.count, sizeof *paths.items);
    paths.capacity = paths.count;
    return paths;
}

static double *background_at(struct finder *towers, struct cw_terminal end)
{
    if (towers->sites->count == 0)
        return NULL;
    double *background_w = cw_alloc(towers->network->spectrum.channels, sizeof *background_w);
    find_around(towers, end);
    for (size_t i = 0; i < towers->near.count + towers->far.count; i++) {
        bool is_near = i < towers->near.count;
        uint32_t position =
            is_near ? towers->near.items[i] : towers->far.items[i - towers->near.count];
        const struct cw_site *tower = &towers->sites->items[position];
        background_w[tower->channel] +=
            (is_near ? 1 : towers->far_weight) * tower->power_w * gain_to(towers, position, end);
    }
    return background_w;
}

static void add_users(struct cw_air *air, struct finder *finder, size_t most)
{
    const cw_sites *users = &finder->network->surroundings.sites[CW_USERS];
    struct finder *towers =
        finder_new(finder->network, &finder->network->surroundings.sites[CW_PRIMARY_STATIONS]);
    for (size_t i = 0; i < users->count; i++) {
        struct cw_terminal end = CW_TERMINAL_OF(&users->items[i]);
        find_around(finder, end);
        CW_PUSH(air->users, (struct cw_air_user){.demand_bps = users->items[i].demand_bps,
                                                 .stations = list_loudest(air, finder, end, most),
                                                 .background_w = background_at(towers, end)});
    }
    finder_free(towers);
}

static void pair_stations(struct cw_air *air, struct finder *finder)
{
    struct cw_air_station *stations = air->stations.items;
    double faintest_w = FAINTEST_STATION * cw_air_sense_w(air->spectrum);
    for (uint32_t a = 0; a < air->stations.count; a++) {
        struct cw_terminal end = CW_TERMINAL_OF(&finder->network->stations.items[a]);
        find_around(finder, end);
        for (size_t i = 0; i < finder->near.count && finder->near.items[i] < a; i++) {
            uint32_t b = finder->near.items[i];
            double gain = gain_to(finder, b, end);
            if (fmax(stations[a].max_power_w, stations[b].max_power_w) * gain >= faintest_w) {
                CW_PUSH(stations[a].stations, (struct cw_air_path){b, gain});
                CW_PUSH(stations[b].stations, (struct cw_air_path){a, gain});
            }
        }
    }
}

/* If the far stations are too loud together to set their part aside, all have to be listed. */
static void list_for_primary(const struct cw_air *air, struct finder *finder,
                             struct cw_terminal end, struct cw_air_primary *primary)
{
    find_around(finder, end);
    double most_w = finder->sample.count > 0 && isfinite(primary->limit_w)
                        ? UNLISTED_SHARE * primary->limit_w
                        : 0;
    double rest_w =
        SAMPLE_MARGIN * finder->far_weight * sum_over(finder, &finder->far, end, full_power_w, air);
    if (rest_w > most_w) {
        rest_w = 0;
        take_all(finder);
    }
    cw_air_paths paths = list_loudest(air, finder, end, SIZE_MAX);
    cw_air_sort_by_loudness(air, &paths);
    while (paths.count > 0 &&
           rest_w + cw_air_loudness_w(air, paths.items[paths.count - 1]) <= most_w)
        rest_w += cw_air_loudness_w(air, paths.items[--paths.count]);
    paths.items = cw_resize(paths.items, paths.count, sizeof *paths.items);
    paths.capacity = paths.count;
    primary->stations = paths;
    primary->limit_w -= rest_w;
}

static void add_primaries(struct cw_air *air, struct finder *finder)
{
    const cw_sites *sites = &finder->network->surroundings.sites[CW_PRIMARY_USERS];
    for (size_t i = 0; i < sites->count; i++) {
        struct cw_air_primary primary = {.channel = sites->items[i].channel,
                                         .limit_w = cw_radio_harm_w(air->spectrum)};
        list_for_primary(air, finder, CW_TERMINAL_OF(&sites->items[i]), &primary);
        CW_PUSH(air->primaries, primary);
    }
}

void cw_air_of_network(struct cw_air *air, const struct cw_network *network)
{
    *air = (struct cw_air){.spectrum = &network->spectrum};
    for (size_t i = 0; i < network->stations.count; i++) {
        double own_w = network->stations.items[i].power_w;
        CW_PUSH(air->stations,
                (struct cw_air_station){.max_power_w =
                                            own_w > 0 ? own_w : network->spectrum.max_power_w});
    }
    size_t most = LISTED_IN_ALL / (network->surroundings.sites[CW_USERS].count + 1);
    struct finder *finder = finder_new(network, &network->stations);
    most = finder->hearing ? SIZE_MAX : CW_MIN(CW_MAX(most, FEWEST_LISTED), MOST_LISTED);
    add_users(air, finder, most);
    pair_stations(air, finder);
    add_primaries(air, finder);
    if (air->stations.count > most)
        air->all_stations = (struct cw_air_summer){sum_at_user, finder_free, finder};
    else
        finder_free(finder);
    cw_air_index(air);
}
