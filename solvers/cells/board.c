#include "solvers/cells/board.h"

#include "radio/sensing.h"

#include <string.h>

/* Setting a station up, moving it once and writing out its links all take time in step with the
 * machine's speed, so the first is the measure of the others. */
#define SET_UP_SHARE 0.2 /* of the time until the cutoff */
#define WRITING_OVER_SET_UP 2.5

enum {
    STATIONS_A_LOOK = 16 /* at the clock */
};

static void introduce(struct cw_board *board, uint32_t own, uint32_t other)
{
    struct cw_board_station *station = &board->stations[own];
    struct cw_rival rival;
    cw_rival_init(&rival, &board->network->spectrum, &station->cell, &board->stations[other].cell);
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

static void add_station(struct cw_board *board, struct survey *survey)
{
    uint32_t own = (uint32_t)board->count++;
    struct cw_board_station *station = &board->stations[own];
    struct cw_terminal terminal = CW_TERMINAL_OF(&board->network->stations.items[own]);
    cw_sensing_at(survey->sensing, terminal, &survey->sensed);
    cw_cell_init_for(&station->cell, &board->network->spectrum, terminal, &survey->sensed,
                     &station->origins);
    cw_sensing_trace_users(survey->sensing, &station->origins);
    cw_rival_finder_find(survey->finder, own, 0, own, &survey->rivals);
    for (size_t i = 0; i < survey->rivals.count; i++) {
        introduce(board, survey->rivals.items[i], own);
        introduce(board, own, survey->rivals.items[i]);
    }
}

void cw_board_init_by(struct cw_board *board, const struct cw_network *network,
                      struct cw_deadline cutoff)
{
    size_t count = network->stations.count;
    *board =
        (struct cw_board){.network = network, .stations = cw_alloc(count, sizeof *board->stations)};
    cw_time called = cutoff.now ? cutoff.now() : 0;
    struct survey survey = {.sensing = cw_sensing_new(&network->spectrum, &network->surroundings),
                            .finder = cw_rival_finder_new(network)};
    cw_time start = cutoff.now ? cutoff.now() : 0;
    /* However late it is, a plan gets as long as the survey took, or that was for nothing. */
    cutoff.at = CW_MAX(cutoff.at, start + (start - called));
    board->cutoff = cutoff;
    struct cw_deadline deadline = cw_deadline_share(cutoff, SET_UP_SHARE);
    while (board->count < count) {
        add_station(board, &survey);
        if (board->count < count && board->count % STATIONS_A_LOOK == 0 &&
            cw_board_must_stop(board, deadline))
            break;
    }
    if (cutoff.now)
        board->cutoff.at -= (cw_time)(WRITING_OVER_SET_UP * (double)(cutoff.now() - start));
    free(survey.rivals.items);
    cw_surroundings_free(&survey.sensed);
    cw_rival_finder_free(survey.finder);
    cw_sensing_free(survey.sensing);
}

void cw_board_init(struct cw_board *board, const struct cw_network *network)
{
    cw_board_init_by(board, network, (struct cw_deadline){0});
}

bool cw_board_must_stop(struct cw_board *board, struct cw_deadline deadline)
{
    bool has_passed = cw_deadline_has_passed(cw_deadline_earlier(deadline, board->cutoff));
    board->is_cut_short |= has_passed;
    return has_passed;
}

void cw_board_free(struct cw_board *board)
{
    for (size_t i = 0; i < board->count; i++) {
        struct cw_board_station *station = &board->stations[i];
        for (size_t j = 0; j < station->rivals.count; j++)
            cw_rival_free(&station->rivals.items[j]);
        free(station->rivals.items);
        free(station->rival_stations.items);
        free(station->origins.items);
        cw_cell_free(&station->cell);
    }
    free(board->stations);
}

struct cw_neighbourhood cw_board_neighbourhood(const struct cw_board *board, uint32_t station)
{
    const struct cw_board_station *own = &board->stations[station];
    return (struct cw_neighbourhood){&board->network->spectrum, &own->cell, own->rivals.items,
                                     own->rivals.count};
}

const struct cw_rival *cw_board_rival(const struct cw_board *board, uint32_t own, uint32_t other)
{
    const struct cw_board_station *station = &board->stations[own];
    for (size_t i = 0; i < station->rivals.count; i++)
        if (station->rival_stations.items[i] == other)
            return &station->rivals.items[i];
    return NULL;
}

/* A knock-out tree over the stations' gains: the overall winner is at position 1. */
struct contest {
    struct cw_board *board;
    cw_move_finder *find_move;
    double *gains;
    uint32_t *winners;
    cw_links move;
};

static void bid(struct contest *contest, uint32_t station)
{
    const struct cw_site *sites = contest->board->network->stations.items;
    struct cw_neighbourhood neighbourhood = cw_board_neighbourhood(contest->board, station);
    double *gains = contest->gains;
    gains[station] = contest->find_move(&neighbourhood, &contest->move);
    size_t at = contest->board->count + station;
    for (contest->winners[at] = station; at > 1; at /= 2) {
        uint32_t a = contest->winners[at], b = contest->winners[at ^ 1];
        bool a_wins =
            gains[a] != gains[b] ? gains[a] > gains[b] : strcmp(sites[a].id, sites[b].id) < 0;
        contest->winners[at / 2] = a_wins ? a : b;
    }
}

static void list_with_rivals(const struct cw_board *board, uint32_t station, cw_positions *list)
{
    const cw_positions *rivals = &board->stations[station].rival_stations;
    CW_PUSH(*list, station);
    for (size_t i = 0; i < rivals->count; i++)
        CW_PUSH(*list, rivals->items[i]);
}

/* Makes a station's best move, if it has one, and appends the stations whose own best move may have
 * changed. `move` is scratch. */
static bool play(struct cw_board *board, cw_move_finder *find_move, uint32_t mover, cw_links *move,
                 cw_positions *affected)
{
    struct cw_board_station *station = &board->stations[mover];
    struct cw_neighbourhood neighbourhood = cw_board_neighbourhood(board, mover);
    if (find_move(&neighbourhood, move) == 0)
        return false;
    cw_links_copy(&station->cell.links, move);
    list_with_rivals(board, mover, affected);
    for (size_t i = 0; i < station->rivals.count; i++) {
        uint32_t rival = station->rival_stations.items[i];
        if (cw_cell_make_way(&board->stations[rival].cell, neighbourhood.spectrum,
                             cw_board_rival(board, rival, mover), move))
            list_with_rivals(board, rival, affected);
    }
    return true;
}

/* Returns false if `deadline` came first. */
static bool hold_contest(struct cw_board *board, cw_move_finder *find_move,
                         struct cw_deadline deadline, size_t *moves)
{
    struct contest contest = {board,
                              find_move,
                              cw_alloc(board->count, sizeof(double)),
                              cw_alloc(2 * board->count, sizeof(uint32_t)),
                              {0}};
    cw_positions affected = {0};
    for (uint32_t station = 0; station < board->count; station++)
        CW_PUSH(affected, station);
    bool has_time = true;
    while (affected.count > 0) {
        for (size_t i = 0; i < affected.count && (has_time = !cw_board_must_stop(board, deadline));
             i++)
            bid(&contest, affected.items[i]);
        affected.count = 0;
        if (has_time && contest.gains[contest.winners[1]] > 0)
            *moves += play(board, find_move, contest.winners[1], &contest.move, &affected);
        cw_positions_sort(&affected);
    }
    free(affected.items);
    free(contest.move.items);
    free(contest.winners);
    free(contest.gains);
    return has_time;
}

size_t cw_board_settle(struct cw_board *board, cw_move_finder *find_move)
{
    size_t moves = 0;
    if (hold_contest(board, find_move, cw_deadline_share(board->cutoff, 0.5), &moves))
        return moves;
    cw_positions all = {0};
    for (uint32_t station = 0; station < board->count; station++)
        CW_PUSH(all, station);
    moves += cw_board_repair(board, find_move, &all);
    free(all.items);
    return moves;
}

size_t cw_board_repair(struct cw_board *board, cw_move_finder *find_move,
                       const cw_positions *changed)
{
    cw_positions affected = {0};
    cw_links move = {0};
    size_t moves = 0;
    for (size_t i = 0; i < changed->count; i++)
        list_with_rivals(board, changed->items[i], &affected);
    while (affected.count > 0) {
        cw_positions round = affected;
        affected = (cw_positions){0};
        cw_positions_sort(&round);
        for (size_t i = 0; i < round.count && !cw_board_must_stop(board, board->cutoff); i++)
            moves += play(board, find_move, round.items[i], &move, &affected);
        free(round.items);
    }
    free(move.items);
    return moves;
}

double cw_board_throughput_bps(const struct cw_board *board, const cw_positions *stations)
{
    double total_bps = 0;
    for (size_t i = 0; i < stations->count; i++) {
        const struct cw_cell *cell = &board->stations[stations->items[i]].cell;
        total_bps += cw_cell_throughput_bps(cell, &board->network->spectrum, &cell->links);
    }
    return total_bps;
}

void cw_board_to_plan(const struct cw_board *board, struct cw_plan *plan)
{
    plan->is_cut_short |= board->is_cut_short;
    for (uint32_t i = 0; i < board->count; i++) {
        const struct cw_board_station *station = &board->stations[i];
        for (size_t j = 0; j < station->cell.links.count; j++) {
            struct cw_link link = station->cell.links.items[j];
            CW_PUSH(plan->links, (struct cw_plan_link){i, station->origins.items[link.user],
                                                       link.channel, link.level});
        }
    }
}
