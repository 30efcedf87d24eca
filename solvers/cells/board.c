#include "solvers/cells/board.h"

#include <string.h>

static void place_cells(struct cw_board *board)
{
    const struct cw_network *network = board->network;
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    struct cw_index position_of_user = {0};
    for (uint32_t i = 0; i < users->count; i++)
        cw_index_put(&position_of_user, cw_id_key(users->items[i].id), i);
    struct cw_sensing *sensing = cw_sensing_new(&network->spectrum, &network->surroundings);
    struct cw_surroundings sensed = {0};
    for (size_t i = 0; i < board->count; i++) {
        struct cw_board_station *station = &board->stations[i];
        struct cw_point at = network->stations.items[i].at;
        cw_sensing_at(sensing, at, &sensed);
        cw_cell_init(&station->cell, &network->spectrum, at, &sensed, NULL);
        for (size_t j = 0; j < station->cell.users.count; j++)
            CW_PUSH(station->origins,
                    cw_index_get(&position_of_user, station->cell.users.items[j].key));
    }
    cw_surroundings_free(&sensed);
    cw_sensing_free(sensing);
    cw_index_free(&position_of_user);
}

static void introduce(struct cw_board *board, uint32_t own, uint32_t other)
{
    struct cw_board_station *station = &board->stations[own];
    struct cw_rival rival;
    cw_rival_init(&rival, &board->network->spectrum, &station->cell, &board->stations[other].cell);
    CW_PUSH(station->rivals, rival);
    CW_PUSH(station->rival_stations, other);
}

void cw_board_init(struct cw_board *board, const struct cw_network *network)
{
    *board = (struct cw_board){network, network->stations.count,
                               cw_alloc(network->stations.count, sizeof *board->stations)};
    place_cells(board);
    cw_pairs pairs = {0};
    cw_network_rivals(network, SIZE_MAX, &pairs);
    for (size_t i = 0; i < pairs.count; i++) {
        introduce(board, pairs.items[i].a, pairs.items[i].b);
        introduce(board, pairs.items[i].b, pairs.items[i].a);
    }
    free(pairs.items);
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

size_t cw_board_settle(struct cw_board *board, cw_move_finder *find_move)
{
    struct contest contest = {board,
                              find_move,
                              cw_alloc(board->count, sizeof(double)),
                              cw_alloc(2 * board->count, sizeof(uint32_t)),
                              {0}};
    cw_positions affected = {0};
    size_t moves = 0;
    for (uint32_t station = 0; station < board->count; station++)
        bid(&contest, station);
    while (board->count > 0 && contest.gains[contest.winners[1]] > 0) {
        affected.count = 0;
        moves += play(board, find_move, contest.winners[1], &contest.move, &affected);
        cw_positions_sort(&affected);
        for (size_t i = 0; i < affected.count; i++)
            bid(&contest, affected.items[i]);
    }
    free(affected.items);
    free(contest.move.items);
    free(contest.winners);
    free(contest.gains);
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
        for (size_t i = 0; i < round.count; i++)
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
    for (uint32_t i = 0; i < board->count; i++) {
        const struct cw_board_station *station = &board->stations[i];
        for (size_t j = 0; j < station->cell.links.count; j++) {
            struct cw_link link = station->cell.links.items[j];
            CW_PUSH(plan->links, (struct cw_plan_link){i, station->origins.items[link.user],
                                                       link.channel, link.level});
        }
    }
}
