/* The network-wide election of Guo's thesis: everyone floods the best bid that it has heard, and a
 * node that hears no better one for a quiet time has won. After its move the next round begins.
 * It only sets the order of moves. Claims keep them safe, even if two nodes think they have won. */
#ifndef CW_PROTOCOL_ELECTION_H
#define CW_PROTOCOL_ELECTION_H

#include "protocol/mesh.h"

struct cw_election {
    struct cw_mesh *mesh;
    cw_time quiet;
    double own_gain; /* the caller keeps this current; 0 to only pass ballots on */

    uint64_t round;
    double best_gain;
    char best_id[CW_ID_SIZE];
    cw_time quiet_at;
    bool is_news;
    uint64_t source; /* the key of the neighbour that brought it, which need not be told */
};

/* The election must not move afterwards. */
void cw_election_init(struct cw_election *election, struct cw_mesh *mesh, cw_time quiet);

/* Whether this node has won the round with the gain that it still has. */
bool cw_election_is_won(const struct cw_election *election, cw_time now);

/* Sends ballots and starts rounds. Returns when to be called again, or CW_NEVER. */
cw_time cw_election_update(struct cw_election *election, cw_time now);

static inline bool cw_election_is_over(const struct cw_election *election)
{
    return election->best_gain == 0;
}

#endif
