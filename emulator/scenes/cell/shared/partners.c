#include "emulator/scenes/cell/shared/partners.h"

#include "emulator/scenes/cell/shared/stations.h"
#include "solvers/shared_air/coupling.h"

enum {
    PARTNERS = 24,
    NEIGHBOURS = 6,
    SMALL_NETWORK = 64,
    MOST_LINKS = 64, /* of a station that very many would choose */
};

/* Of the threshold: stations that are fainter than this at a user or at each other are not coupled.
 */
#define FAINTEST 0.01

/* By station: itself, and then its partners with the most coupled first. */
struct ranking {
    struct cw_stations stations;
    cw_positions *coupled;
};

static cw_air_paths loudest_at(const struct cw_stations *stations, const struct cw_hearing *hearing,
                               const struct cw_site *site, double threshold_w, uint32_t except)
{
    CW_SCRATCH cw_heard_list heard =
        cw_stations_heard(stations, hearing, site, FAINTEST * threshold_w);
    cw_air_paths paths = {0};
    for (size_t i = 0; i < heard.count && paths.count < PARTNERS; i++)
        if (heard.items[i].position != except)
            CW_PUSH(paths, (struct cw_air_path){heard.items[i].position, heard.items[i].gain});
    return paths;
}

static void add_user(struct cw_air *air, const struct cw_stations *stations,
                     const struct cw_hearing *hearing, const struct cw_site *user)
{
    CW_PUSH(air->users,
            (struct cw_air_user){.stations =
                                     loudest_at(stations, hearing, user,
                                                stations->spectrum->receive_threshold_w, CW_NONE)});
    if (!cw_air_is_reachable(air, (uint32_t)air->users.count - 1))
        free(air->users.items[--air->users.count].stations.items);
}

/* A user counts at every place that an event gives it. */
static void fill_air(struct cw_air *air, const struct cw_scenario *scenario,
                     const struct cw_stations *stations)
{
    struct cw_hearing *hearing = cw_stations_hearing(stations);
    for (uint32_t i = 0; i < stations->sites.count; i++) {
        const struct cw_site *site = &stations->sites.items[i];
        CW_PUSH(air->stations,
                (struct cw_air_station){.max_power_w = site->power_w,
                                        .stations = loudest_at(stations, hearing, site,
                                                               cw_air_sense_w(air->spectrum), i)});
    }
    const cw_sites *users = &scenario->surroundings.sites[CW_USERS];
    for (size_t i = 0; i < users->count; i++)
        add_user(air, stations, hearing, &users->items[i]);
    for (size_t i = 0; i < scenario->incidents.count; i++) {
        const struct cw_incident *incident = &scenario->incidents.items[i];
        if ((incident->kind == CW_INCIDENT_ADD || incident->kind == CW_INCIDENT_MOVE) &&
            incident->site_kind == CW_USERS)
            add_user(air, stations, hearing, &incident->site);
    }
    cw_hearing_free(hearing);
    cw_air_index(air);
}

static bool holds(const cw_positions *list, uint32_t station)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == station)
            return true;
    return false;
}

/* Where users couple too few, as when all of them move, the loudest stations make up the number. */
static struct ranking ranking_of(const struct cw_scenario *scenario)
{
    struct ranking ranking;
    cw_stations_init(&ranking.stations, scenario);
    ranking.coupled = cw_alloc(ranking.stations.sites.count, sizeof *ranking.coupled);
    CW_SCOPED(cw_air) air = {.spectrum = &scenario->spectrum};
    fill_air(&air, scenario, &ranking.stations);
    for (uint32_t station = 0; station < air.stations.count; station++) {
        cw_positions *coupled = &ranking.coupled[station];
        const cw_air_paths *heard = &air.stations.items[station].stations;
        CW_PUSH(*coupled, station);
        cw_air_add_coupled(&air, coupled, PARTNERS);
        for (size_t i = 0; i < heard->count && coupled->count <= PARTNERS; i++)
            if (!holds(coupled, heard->items[i].to))
                CW_PUSH(*coupled, heard->items[i].to);
    }
    return ranking;
}

static void free_lists(cw_positions *lists, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(lists[i].items);
    free(lists);
}

static void ranking_free(struct ranking *ranking)
{
    free_lists(ranking->coupled, ranking->stations.sites.count);
    cw_stations_free(&ranking->stations);
}

/* Takes over lists, by station, that hold each pair at both of its ends. */
static void add_pairs(const struct cw_stations *stations, cw_positions *lists, cw_pairs *pairs)
{
    for (uint32_t a = 0; a < stations->sites.count; a++) {
        cw_positions_sort(&lists[a]);
        for (size_t i = 0; i < lists[a].count; i++)
            if (a < lists[a].items[i])
                CW_PUSH(*pairs,
                        (struct cw_pair){stations->node[a], stations->node[lists[a].items[i]]});
    }
    free_lists(lists, stations->sites.count);
}

static void join(cw_positions *lists, uint32_t a, uint32_t b)
{
    CW_PUSH(lists[a], b);
    CW_PUSH(lists[b], a);
}

/* A leader plans better if it also sees its partners' partners, and a small network can afford it.
 */
static void join_at_one_remove(const struct ranking *ranking, cw_positions *partners)
{
    for (uint32_t a = 0; a < ranking->stations.sites.count; a++) {
        for (size_t rank = 1; rank < ranking->coupled[a].count; rank++) {
            const cw_positions *further = &ranking->coupled[ranking->coupled[a].items[rank]];
            for (size_t i = 1; i < further->count; i++)
                if (further->items[i] != a && !holds(&partners[a], further->items[i]))
                    join(partners, a, further->items[i]);
        }
    }
}

void cw_shared_find_partners(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    CW_SCOPED(ranking) ranking = ranking_of(scenario);
    cw_positions *partners = cw_alloc(ranking.stations.sites.count, sizeof *partners);
    for (uint32_t a = 0; a < ranking.stations.sites.count; a++)
        for (size_t rank = 1; rank < ranking.coupled[a].count; rank++)
            join(partners, a, ranking.coupled[a].items[rank]);
    if (ranking.stations.sites.count <= SMALL_NETWORK)
        join_at_one_remove(&ranking, partners);
    add_pairs(&ranking.stations, partners, pairs);
}

static bool have_neighbour_in_common(const cw_positions *linked, uint32_t a, uint32_t b)
{
    for (size_t i = 0; i < linked[a].count; i++)
        if (holds(&linked[b], linked[a].items[i]))
            return true;
    return false;
}

/* A station whose links are full is reached through a neighbour that has room. */
static uint32_t stand_in_for(const cw_positions *linked, uint32_t station, uint32_t asker)
{
    for (int hops = 0; hops < MOST_LINKS && linked[station].count >= MOST_LINKS; hops++)
        station = linked[station].items[(asker + (uint32_t)hops) % linked[station].count];
    return station;
}

void cw_shared_find_neighbours(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    CW_SCOPED(ranking) ranking = ranking_of(scenario);
    cw_positions *linked = cw_alloc(ranking.stations.sites.count, sizeof *linked);
    for (size_t rank = 1; rank <= PARTNERS; rank++) {
        for (uint32_t a = 0; a < ranking.stations.sites.count; a++) {
            if (rank >= ranking.coupled[a].count)
                continue;
            uint32_t b = ranking.coupled[a].items[rank];
            if (holds(&linked[a], b) ||
                (rank > NEIGHBOURS && have_neighbour_in_common(linked, a, b)))
                continue;
            b = stand_in_for(linked, b, a);
            if (b != a && !holds(&linked[a], b))
                join(linked, a, b);
        }
    }
    add_pairs(&ranking.stations, linked, pairs);
}
