/* Every cell of a network beside its rivals: the state that a central solver works on. */
#ifndef CW_SOLVERS_CELLS_CENTRAL_H
#define CW_SOLVERS_CELLS_CENTRAL_H

#include "solvers/cells/move.h"
#include "solvers/cells/plan.h"

struct cw_central_station {
    struct cw_cell cell;
    cw_positions origins; /* of the cell's users, among the network's */
    CW_LIST(struct cw_rival) rivals;
    cw_positions rival_stations; /* the position of each of those */
};

struct cw_central {
    const struct cw_network *network;
    size_t count; /* the network's first so many stations: all, unless it was cut short */
    struct cw_central_station *stations;
    struct cw_deadline cutoff; /* no move is made after it */
    bool is_cut_short;
};

/* Every cell starts with no links. */
void cw_central_init(struct cw_central *central, const struct cw_network *network);
void cw_central_free(struct cw_central *central);

/* The same, but takes only as many stations as can be planned and written out by `cutoff`. */
void cw_central_init_by(struct cw_central *central, const struct cw_network *network,
                        struct cw_deadline cutoff);

/* Whether `deadline` or the cutoff has passed. If so, the central state counts as cut short. */
bool cw_central_must_stop(struct cw_central *central, struct cw_deadline deadline);

struct cw_neighbourhood cw_central_neighbourhood(const struct cw_central *central,
                                                 uint32_t station);

/* How one station sees another; NULL if they are no rivals. */
const struct cw_rival *cw_central_rival(const struct cw_central *central, uint32_t own,
                                        uint32_t other);

/* Lets the station with the greatest gain move, until none has any. Rivals make way for each.
 * Finding that station is most of the work, so halfway to the cutoff they move in turn instead.
 * Returns the number of moves. */
size_t cw_central_settle(struct cw_central *central, cw_move_finder *find_move);

/* Settles the central state again after the links of the `changed` stations were set, looking only
 * as far as the changes spread. Stations move in turn. Returns the number of moves. */
size_t cw_central_repair(struct cw_central *central, cw_move_finder *find_move,
                         const cw_positions *changed);

double cw_central_throughput_bps(const struct cw_central *central, const cw_positions *stations);

/* Appends the links of every cell, and says whether the central state was cut short. */
void cw_central_to_plan(const struct cw_central *central, struct cw_plan *plan);

#endif
