/* The addresses that one peer's beacons come from, and whose turn it is to be called. Only one of
 * them may work, so each gets its turn, and the turns grow longer in case the path is slow. */
#ifndef CW_NODE_DAEMON_DISCOVERY_CANDIDATES_H
#define CW_NODE_DAEMON_DISCOVERY_CANDIDATES_H

#include "common/memory.h"
#include "common/time.h"
#include "node/host/endpoint.h"

#define CW_FIRST_TURN (2 * CW_SECOND)
#define CW_LONGEST_TURN (30 * CW_SECOND)
#define CW_CANDIDATE_LIFETIME (10 * CW_SECOND) /* after its last beacon */

enum {
    CW_MAX_CANDIDATES = 32
};

/* From the least promising to the most. */
enum cw_prospect {
    CW_PROSPECT_NO_ROUTE, /* never called */
    CW_PROSPECT_ROUTED,
    CW_PROSPECT_ON_LINK,
    CW_PROSPECT_IN_USE,
};

struct cw_candidate_address {
    union cw_endpoint address;
    enum cw_prospect prospect;
    cw_time heard_at;
    cw_time turn; /* the length of its last one; 0 before its first */
};

/* All zeros is none. */
struct cw_candidates {
    CW_LIST(struct cw_candidate_address)
    list; /* a queue, whose back is the newest or last called */
    cw_time turn_from, turn_until;
};

void cw_candidates_clear(struct cw_candidates *candidates);

/* Returns whether the address has been added. */
bool cw_candidates_hear(struct cw_candidates *candidates, const union cw_endpoint *address,
                        enum cw_prospect prospect, cw_time now);

/* The candidate whose turn starts now, if any. Call it at least once a second. */
const struct cw_candidate_address *cw_candidates_next(struct cw_candidates *candidates,
                                                      cw_time now);

/* The most promising; NULL if there is none. */
const struct cw_candidate_address *cw_candidates_best(const struct cw_candidates *candidates);

#endif
