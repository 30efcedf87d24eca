/* Finds peers by their beacons: which address to call, and why one has not been found. */
#ifndef CW_NODE_DAEMON_DISCOVERY_DISCOVERY_H
#define CW_NODE_DAEMON_DISCOVERY_DISCOVERY_H

#include "node/daemon/discovery/beacon.h"
#include "node/daemon/discovery/candidates.h"

struct cw_discovery {
    struct cw_beacon beacon;
    bool has_heard_others;     /* on its interface */
    char stranger[CW_ID_SIZE]; /* the last of those that is not listed */
};

/* What is known of one peer that has no `address`. All zeros is nothing. */
struct cw_discovered {
    struct cw_candidates candidates;         /* while its link is not up */
    unsigned other_interface;                /* by which a beacon of it has come, if any */
    cw_time explain_at;                      /* 0 while there is nothing to wait for */
    bool is_silence_known, is_failure_known; /* so that the log need not tell of them again */
};

/* Call for the beacon of any other node. */
void cw_discovery_note(struct cw_discovery *discovery, const struct cw_sighting *sighting,
                       bool is_listed);

/* Call for the beacon of a peer whose link is not up, and which is called at `in_use`. Returns
 * whether it came from a new address. */
bool cw_discovery_hear(const struct cw_discovery *discovery, struct cw_discovered *peer,
                       const struct cw_sighting *sighting, const char *in_use, cw_time now);

/* Call once a second. Returns the address to call from now on, if a new turn starts. */
const struct cw_candidate_address *cw_discovery_tend(const struct cw_discovery *discovery,
                                                     struct cw_discovered *peer,
                                                     const struct cw_config *config,
                                                     size_t position, bool is_up, cw_time now);

#endif
