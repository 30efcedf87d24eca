/* Who is where, worked out from the links that the records in a TLI list.
 *
 * A node answers for everyone within `scope` hops over configured links: these are "wanted". Their
 * records come over links that are up, which may be the long way round. So a node asks for a
 * wider radius while a wanted node is out of reach and could still be found. */
#ifndef CW_PROTOCOL_TOPOLOGY_H
#define CW_PROTOCOL_TOPOLOGY_H

#include "protocol/tli.h"

struct cw_topology {
    cw_entries wanted; /* all but the node itself */
    bool is_searching; /* records are on their way that may show a path to a wanted node */
    cw_entries queue;
};

void cw_topology_free(struct cw_topology *topology);

/* Sets each entry's span, hops, via and is_expected, and the radius of `self`. */
void cw_topology_update(struct cw_topology *topology, struct cw_tli *tli);

/* The shorter of an entry's two distances. */
static inline uint32_t cw_topology_distance(const struct cw_entry *entry)
{
    return CW_MIN(entry->span, entry->hops);
}

/* A hash, never 0, of the versions of the records fewer than `radius` hops from `centre`. */
uint32_t cw_topology_digest(struct cw_topology *topology, struct cw_tli *tli,
                            struct cw_entry *centre, uint32_t radius);

#endif
