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

/* Sets room[user * channels + channel] to the top level that primaries and the rivals' links allow.
 * The links of rivals that are inside do not count; `is_inside` goes by rival, or is NULL for none.
 */
void cw_move_room(const struct cw_neighbourhood *neighbourhood, const bool *is_inside,
                  uint32_t *room);

/* Sets `move` to the links that should replace the station's own, and returns the gain in bit/s;
 * 0 if there is none worth a move. */
typedef double cw_move_finder(const struct cw_neighbourhood *neighbourhood, cw_links *move);

/* Guo's thesis, section 5.2.2: every link of a rival stays as it is. */
cw_move_finder cw_move_greedy;

/* A station may displace its rivals' links if it pays for them. A link is worth its own rate less
 * what rivals lose by turning down, going off its channel or giving up its user, at the level where
 * that is most; the best matching of users to channels is the move. A rival's link that is both
 * turned down and robbed of its user is paid for twice in the matching, but the gain returned is
 * the true one: the change in the neighbourhood's total once every rival has made way. So the
 * network's total rises with each move, and moves come to an end. A cell with very many users and
 * channels weighs only a shortlist of its users. */
cw_move_finder cw_move_priced;

/* The rest is for those who write a finder. */

/* For each user and channel, row-major, the level that the link would have and its worth. */
struct cw_options {
    size_t users, channels;
    uint32_t *levels;
    double *costs; /* minus the worth; 0 for no link */
};

struct cw_options cw_options_new(const struct cw_neighbourhood *neighbourhood); /* all 0 */

/* Takes the best matching of users to channels, and frees the options. */
void cw_options_match(struct cw_options *options, cw_links *move);

/* What a move gains if it costs the rivals `loss_bps`; 0 if that could be mere rounding. */
double cw_move_gain_bps(const struct cw_neighbourhood *neighbourhood, const cw_links *move,
                        double loss_bps);

#endif
