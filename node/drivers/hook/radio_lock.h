/* The lock that lets one process at a time run a node's hook. It is a listening Unix socket with an
 * abstract name, so it needs no file, ends with its holder, and lets others ask for it. */
#ifndef CW_NODE_DRIVERS_HOOK_RADIO_LOCK_H
#define CW_NODE_DRIVERS_HOOK_RADIO_LOCK_H

#include <sys/socket.h>
#include <sys/un.h>

#include "node/config/config.h"

struct cw_radio_lock {
    struct sockaddr_un address;
    socklen_t address_size;
    int fd; /* -1 unless it is held; readable when somebody asks for it */
};

/* The name follows from the node's id, its hook and the hook's arguments. */
struct cw_radio_lock cw_radio_lock_of(const struct cw_config *config);

/* Does not wait. On failure errno is EADDRINUSE if another process holds it. */
bool cw_radio_lock_take(struct cw_radio_lock *lock);

/* Asks the holder to give it up. Returns the holder, or 0 if that is unknown. */
pid_t cw_radio_lock_ask(const struct cw_radio_lock *lock);

/* Takes one request, and says whether it came from root or from this user. */
bool cw_radio_lock_is_asked_for(const struct cw_radio_lock *lock);

#endif
