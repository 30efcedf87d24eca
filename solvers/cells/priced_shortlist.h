/* A neighbourhood in which the own cell has only its most promising users: those that it serves,
 * and those whose rate at full power most exceeds what a rival gives them now. It bounds the time
 * of a priced move in a cell with very many users and channels. */
#ifndef CW_SOLVERS_CELLS_PRICED_SHORTLIST_H
#define CW_SOLVERS_CELLS_PRICED_SHORTLIST_H

#include "solvers/cells/move.h"

/* Runs `find_move` on `count` of the own users: fewer than all, and no fewer than it has links. */
double cw_move_on_shortlist(const struct cw_neighbourhood *neighbourhood, size_t count,
                            cw_move_finder *find_move, cw_links *move);

#endif
