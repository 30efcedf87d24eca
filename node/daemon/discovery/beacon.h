/* Announces this node on one interface by UDP, and hears the others. A beacon is "CWB", the
 * version 1, the listening port (high byte first) and the id. Its source is an address at which the
 * sender listens. It proves nothing. */
#ifndef CW_NODE_DAEMON_DISCOVERY_BEACON_H
#define CW_NODE_DAEMON_DISCOVERY_BEACON_H

#include "node/config/config.h"
#include "node/host/interface.h"
#include "node/host/log.h"
#include "node/host/loop.h"

struct cw_sighting {
    char id[CW_ID_SIZE];
    union cw_endpoint address;
    unsigned interface; /* by which it came, which may be any */
};

/* The owner fills in the first group, and leaves the rest zero. It must not move. */
struct cw_beacon {
    struct cw_loop *loop;
    const struct cw_log *log;
    void (*hear)(void *context, const struct cw_sighting *sighting);
    void *context;

    struct cw_beacon_socket {
        bool is_open;
        int fd;
    } sockets[2]; /* IPv4, IPv6 */
    struct cw_interface interface;
    cw_time read_at;    /* when to read the interface again */
    cw_time trouble_at; /* when to report a trouble that has lasted; 0 while there is none */
    char *reported;     /* the last line logged */
    bool can_hear;
};

/* Call once a second. It follows the interface as that comes, goes and changes its addresses.
 * Unless `is_searching`, it spares the air and announces only one address. */
void cw_beacon_tend(struct cw_beacon *beacon, const struct cw_config *config,
                    const union cw_endpoint *listener, bool is_searching, cw_time now);
void cw_beacon_close(struct cw_beacon *beacon);

/* Fails with what cw_beacon_tend would warn of, as far as that is known without sending. */
bool cw_beacon_check(const struct cw_config *config, const union cw_endpoint *listener,
                     struct cw_error *error);

#endif
