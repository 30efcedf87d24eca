/* Makes links worse than they are, for emulation: it drops, delays, paces and doubles outgoing
 * messages as each peer's `emulate` says. Links with no such setting pass straight through. */
#ifndef CW_NODE_DAEMON_TRANSPORT_SHAPER_H
#define CW_NODE_DAEMON_TRANSPORT_SHAPER_H

#include "common/heap.h"
#include "node/daemon/transport/transport.h"

struct cw_shaper {
    struct cw_transport *transport;
    struct cw_random random;
    struct cw_heap delayed;
    size_t delayed_bytes;
    cw_time free_at[CW_MAX_PEERS]; /* of links with a rate */
    bool is_blocked[CW_MAX_PEERS];
};

/* Drops whatever is waiting. */
void cw_shaper_clear(struct cw_shaper *shaper);

void cw_shaper_send(struct cw_shaper *shaper, uint32_t peer, const struct cw_impairment *impairment,
                    struct cw_bytes message, cw_time now);

/* Sends what has waited long enough. Returns when the next is due, or CW_NEVER. */
cw_time cw_shaper_release(struct cw_shaper *shaper, cw_time now);

#endif
