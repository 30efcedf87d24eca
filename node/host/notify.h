/* Tells a service manager how the daemon is doing, by systemd's sd_notify protocol. That is one
 * datagram, which does not warrant the memory of libsystemd. Without $NOTIFY_SOCKET it is idle. */
#ifndef CW_NODE_HOST_NOTIFY_H
#define CW_NODE_HOST_NOTIFY_H

#include <sys/socket.h>
#include <sys/un.h>

#include "common/time.h"

struct cw_notifier {
    struct sockaddr_un address;
    socklen_t address_size; /* 0 if nobody listens */
    cw_time interval;       /* between signs of life; 0 for none */
    cw_time due_at;
    cw_time stopping_since; /* 0 while it runs */
};

/* Takes its variables out of the environment, so call it before there are threads. */
void cw_notifier_init(struct cw_notifier *notifier);

void cw_notify(const struct cw_notifier *notifier, const char *state);
void cw_notify_reloading(const struct cw_notifier *notifier, cw_time now);
void cw_notify_stopping(struct cw_notifier *notifier, cw_time now);

/* Asks not to be killed for taking too long, until `time` from now. */
void cw_notify_extend(const struct cw_notifier *notifier, cw_time time);

/* Gives a sign of life if that is due. Returns when to call again. */
cw_time cw_notifier_tend(struct cw_notifier *notifier, cw_time now);

#endif
