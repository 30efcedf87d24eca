/* The local step: the best links for one station, given what its rivals hold. */
#ifndef CW_SOLVERS_CELLS_MOVE_H
#define CW_SOLVERS_CELLS_MOVE_H

#include "solvers/cells/cell.h"

/* It borrows everything. */
struct cw_neighbourhood {
    const struct cw_spectrum *spectrum;
    const struct cw_cell *own;
    const struct cw_rival *rivals;
    size_t rival_count;
};

/* Sets `move` to the links that should replace the station's own, and returns the gain in bit/s;
 * 0 if there is none worth a move. */
typedef double cw_move_finder(const struct cw_neighbourhood *neighbourhood, cw_links *move);

/* Guo's thesis, section 5.2.2: every link of a rival stays as it is. */
cw_move_finder cw_move_greedy;

#endif
