/* Announces this node on one interface with zbeacon, and hears the others. A beacon is "CWB", the
 * version 1, the listening port (high byte first) and the id. It proves nothing. */
#ifndef CW_NODE_DAEMON_BEACON_H
#define CW_NODE_DAEMON_BEACON_H

#include "node/config/config.h"
#include "node/daemon/log.h"
#include "node/daemon/loop.h"

/* The owner fills in the first group, and leaves the rest zero. */
struct cw_beacon {
    struct cw_loop *loop;
    const struct cw_log *log;
    void (*hear)(void *context, const char *id, const char *address);
    void *context;

    zactor_t *actor;
    struct in_addr own; /* the interface's address when the actor was made */
    cw_time check_at;
    bool is_complained_of;
};

/* Call about once a second. It follows the interface as that comes, goes and changes address. */
void cw_beacon_tend(struct cw_beacon *beacon, const struct cw_config *config,
                    const char *listening_address, cw_time now);
void cw_beacon_close(struct cw_beacon *beacon);

#endif
