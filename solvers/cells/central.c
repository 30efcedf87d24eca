#include "solvers/cells/central.h"

#include "radio/sensing.h"

#include <string.h>

/* Setting a station up, moving it once and writing out its links all take time in step with the
 * machine's speed, so the first is the measure of the others. */
#define SET_UP_SHARE 0.2 /* of the time until the cutoff */
#define WRITING_OVER_SET_UP 2.5

enum {
    STATIONS_A_LOOK = 16 /* at the clock */
};

static void introduce(struct cw_central *central, uint32_t own, uint32_t other)
{
    struct cw_central_station *station = &central->stations[own];
    struct cw_rival rival;
    cw_rival_init(&rival, &central->network->spectrum, &station->cell,
                  &central->stations[other].cell);
    CW_PUSH(station->rivals, rival);
    CW_PUSH(station->rival_stations, other);
}

/* What setting up a station needs of the whole network, and room to work in. */
struct survey {
    struct cw_sensing *sensing;
    struct cw_rival_finder *finder;
    struct cw_surroundings sensed;
    cw_positions rivals;
};

static void add_station(struct cw_central *central, struct survey *survey)
{
    uint32_t own = (uint32_t)central->count++;
    struct cw_central_station *station = &central->stations[own];
    struct cw_terminal terminal = CW_TERMINAL_OF(&central->network->stations.items[own]);
    cw_sensing_at(survey->sensing, terminal, &survey->sensed);
    cw_cell_init(&station->cell, &central->network->spectrum, terminal, &survey->sensed,
                 &station->origins);
    cw_sensing_trace_users(survey->sensing, &station->origins);
    cw_rival_finder_find(survey->finder, own, 0, own, &survey->rivals);
    for (size_t i = 0; i < survey->rivals.count; i++) {
        introduce(central, survey->rivals.items[i], own);
        introduce(central, own, survey->rivals.items[i]);
    }
}

void cw_central_init_by(struct cw_central *central, const struct cw_network *network,
                        struct cw_deadline cutoff)
{
    size_t count = network->stations.count;
    *central = (struct cw_central){.network = network,
                                   .stations = cw_alloc(count, sizeof *central->stations)};
    cw_time called = cutoff.now ? cutoff.now() : 0;
    struct survey survey = {.sensing = cw_sensing_new(&network->spectrum, &network->surroundings),
                            .finder = cw_rival_finder_new(network)};
    cw_time start = cutoff.now ? cutoff.now() : 0;
    /* However late it is, a plan gets as long as the survey took, or that was for nothing. */
    cutoff.at = CW_MAX(cutoff.at, start + (start - called));
    central->cutoff = cutoff;
    struct cw_deadline deadline = cw_deadline_share(cutoff, SET_UP_SHARE);
    while (central->count < count) {
        add_station(central, &survey);
        if (central->count < count && central->count % STATIONS_A_LOOK == 0 &&
            cw_central_must_stop(central, deadline))
            break;
    }
    if (cutoff.now)
        central->cutoff.at -= (cw_time)(WRITING_OVER_SET_UP * (double)(cutoff.now() - start));
    free(survey.rivals.items);
    cw_surroundings_free(&survey.sensed);
    cw_rival_finder_free(survey.finder);
    cw_sensing_free(survey.sensing);
}

void cw_central_init(struct cw_central *central, const struct cw_network *network)
{
    cw_central_init_by(central, network, (struct cw_deadline){0});
}

bool cw_central_must_stop(struct cw_central *central, struct cw_deadline deadline)
{
    bool has_passed = cw_deadline_has_passed(cw_deadline_earlier(deadline, central->cutoff));
    central->is_cut_short |= has_passed;
    return has_passed;
}

void cw_central_free(struct cw_central *central)
{
    for (size_t i = 0; i < central->count; i++) {
        struct cw_central_station *station = &central->stations[i];
        for (size_t j = 0; j < station->rivals.count; j++)
            cw_rival_free(&station->rivals.items[j]);
        free(station->rivals.items);
        free(station->rival_stations.items);
        free(station->origins.items);
        cw_cell_free(&station->cell);
    }
    free(central->stations);
}

struct cw_neighbourhood cw_central_neighbourhood(const struct cw_central *central, uint32_t station)
{
    const struct cw_central_station *own = &central->stations[station];
    return (struct cw_neighbourhood){&central->network->spectrum, &own->cell, own->rivals.items,
                                     own->rivals.count};
}

const struct cw_rival *cw_central_rival(const struct cw_central *central, uint32_t own,
                                        uint32_t other)
{
    const struct cw_central_station *station = &central->stations[own];
    for (size_t i = 0; i < station->rivals.count; i++)
        if (station->rival_stations.items[i] == other)
            return &station->rivals.items[i];
    return NULL;
}

/* A knock-out tree over the stations' gains: the overall winner is at position 1. */
struct contest {
    struct cw_central *central;
    cw_move_finder *find_move;
    double *gains;
    uint32_t *winners;
    cw_links move;
};

static void bid(struct contest *contest, uint32_t station)
{
    const struct cw_site *sites = contest->central->network->stations.items;
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(contest->central, station);
    double *gains = contest->gains;
    gains[station] = contest->find_move(&neighbourhood, &contest->move);
    size_t at = contest->central->count + station;
    for (contest->winners[at] = station; at > 1; at /= 2) {
        uint32_t a = contest->winners[at], b = contest->winners[at ^ 1];
        bool a_wins =
            gains[a] != gains[b] ? gains[a] > gains[b] : strcmp(sites[a].id, sites[b].id) < 0;
        contest->winners[at / 2] = a_wins ? a : b;
    }
}

static void list_with_rivals(const struct cw_central *central, uint32_t station, cw_positions *list)
{
    const cw_positions *rivals = &central->stations[station].rival_stations;
    CW_PUSH(*list, station);
    for (size_t i = 0; i < rivals->count; i++)
        CW_PUSH(*list, rivals->items[i]);
}

/* Makes a station's best move, if it has one, and appends the stations whose own best move may have
 * changed. `move` is scratch. */
static bool play(struct cw_central *central, cw_move_finder *find_move, uint32_t mover,
                 cw_links *move, cw_positions *affected)
{
    struct cw_central_station *station = &central->stations[mover];
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(central, mover);
    if (find_move(&neighbourhood, move) == 0)
        return false;
    cw_links_copy(&station->cell.links, move);
    list_with_rivals(central, mover, affected);
    for (size_t i = 0; i < station->rivals.count; i++) {
        uint32_t rival = station->rival_stations.items[i];
        if (cw_cell_make_way(&central->stations[rival].cell, neighbourhood.spectrum,
                             cw_central_rival(central, rival, mover), move))
            list_with_rivals(central, rival, affected);
    }
    return true;
}

/* Returns false if `deadline` came first. */
static bool hold_contest(struct cw_central *central, cw_move_finder *find_move,
                         struct cw_deadline deadline, size_t *moves)
{
    struct contest contest = {central,
                              find_move,
                              cw_alloc(central->count, sizeof(double)),
                              cw_alloc(2 * central->count, sizeof(uint32_t)),
                              {0}};
    CW_SCRATCH cw_positions affected = {0};
    for (uint32_t station = 0; station < central->count; station++)
        CW_PUSH(affected, station);
    bool has_time = true;
    while (affected.count > 0) {
        for (size_t i = 0;
             i < affected.count && (has_time = !cw_central_must_stop(central, deadline)); i++)
            bid(&contest, affected.items[i]);
        affected.count = 0;
        if (has_time && contest.gains[contest.winners[1]] > 0)
            *moves += play(central, find_move, contest.winners[1], &contest.move, &affected);
        cw_positions_sort(&affected);
    }
    free(contest.move.items);
    free(contest.winners);
    free(contest.gains);
    return has_time;
}

size_t cw_central_settle(struct cw_central *central, cw_move_finder *find_move)
{
    size_t moves = 0;
    if (hold_contest(central, find_move, cw_deadline_share(central->cutoff, 0.5), &moves))
        return moves;
    CW_SCRATCH cw_positions all = {0};
    for (uint32_t station = 0; station < central->count; station++)
        CW_PUSH(all, station);
    moves += cw_central_repair(central, find_move, &all);
    return moves;
}

size_t cw_central_repair(struct cw_central *central, cw_move_finder *find_move,
                         const cw_positions *changed)
{
    cw_positions affected = {0};
    CW_SCRATCH cw_links move = {0};
    size_t moves = 0;
    for (size_t i = 0; i < changed->count; i++)
        list_with_rivals(central, changed->items[i], &affected);
    while (affected.count > 0) {
        cw_positions round = affected;
        affected = (cw_positions){0};
        cw_positions_sort(&round);
        for (size_t i = 0; i < round.count && !cw_central_must_stop(central, central->cutoff); i++)
            moves += play(central, find_move, round.items[i], &move, &affected);
        free(round.items);
    }
    return moves;
}

double cw_central_throughput_bps(const struct cw_central *central, const cw_positions *stations)
{
    double total_bps = 0;
    for (size_t i = 0; i < stations->count; i++) {
        const struct cw_cell *cell = &central->stations[stations->items[i]].cell;
        total_bps += cw_cell_throughput_bps(cell, &central->network->spectrum, &cell->links);
    }
    return total_bps;
}

void cw_central_to_plan(const struct cw_central *central, struct cw_plan *plan)
{
    plan->is_cut_short |= central->is_cut_short;
    for (uint32_t i = 0; i < central->count; i++) {
        const struct cw_central_station *station = &central->stations[i];
        for (size_t j = 0; j < station->cell.links.count; j++) {
            struct cw_link link = station->cell.links.items[j];
            CW_PUSH(plan->links, (struct cw_plan_link){i, station->origins.items[link.user],
                                                       link.channel, link.level});
        }
    }
}
