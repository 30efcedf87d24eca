#include "node/host/notify.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/memory.h"

/* systemd has no watchdog on a service that is stopping. A short time-out takes its place, which
 * the daemon puts off for as long as its loop turns. */
#define STOPPING_INTERVAL CW_SECOND
#define STOPPING_EXTENSION (6 * CW_SECOND)
#define LONGEST_STOP (150 * CW_SECOND) /* two runs of the slowest hook, and a wait for peers */

static cw_time watchdog_interval(void)
{
    const char *limit = getenv("WATCHDOG_USEC"), *pid = getenv("WATCHDOG_PID");
    if (!limit || (pid && strtol(pid, NULL, 10) != getpid()))
        return 0;
    cw_time limit_us = strtoll(limit, NULL, 10);
    return limit_us > 0 ? CW_MAX(limit_us / 3, CW_MILLISECOND) : 0;
}

void cw_notifier_init(struct cw_notifier *notifier)
{
    *notifier = (struct cw_notifier){.address.sun_family = AF_UNIX};
    const char *path = getenv("NOTIFY_SOCKET");
    if (path && (*path == '/' || *path == '@') &&
        strlen(path) < sizeof notifier->address.sun_path) {
        memcpy(notifier->address.sun_path, path, strlen(path));
        notifier->address.sun_path[0] = *path == '@' ? '\0' : '/';
        notifier->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path));
        notifier->interval = watchdog_interval();
    }
    unsetenv("NOTIFY_SOCKET");
    unsetenv("WATCHDOG_USEC");
    unsetenv("WATCHDOG_PID");
}

void cw_notify(const struct cw_notifier *notifier, const char *state)
{
    int fd = notifier->address_size ? socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0) : -1;
    if (fd < 0)
        return;
    sendto(fd, state, strlen(state), MSG_DONTWAIT | MSG_NOSIGNAL,
           (const struct sockaddr *)&notifier->address, notifier->address_size);
    close(fd);
}

void cw_notify_reloading(const struct cw_notifier *notifier, cw_time now)
{
    char state[64];
    snprintf(state, sizeof state, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, now);
    cw_notify(notifier, state);
}

void cw_notify_stopping(struct cw_notifier *notifier, cw_time now)
{
    cw_notify(notifier, "STOPPING=1");
    if (notifier->address_size && !notifier->stopping_since) {
        notifier->stopping_since = now;
        notifier->interval = STOPPING_INTERVAL;
        notifier->due_at = now + STOPPING_INTERVAL;
    }
}

void cw_notify_extend(const struct cw_notifier *notifier, cw_time time)
{
    char state[64];
    snprintf(state, sizeof state, "EXTEND_TIMEOUT_USEC=%" PRId64, time);
    cw_notify(notifier, state);
}

cw_time cw_notifier_tend(struct cw_notifier *notifier, cw_time now)
{
    if (notifier->interval == 0)
        return CW_NEVER;
    if (now >= notifier->due_at) {
        if (!notifier->stopping_since)
            cw_notify(notifier, "WATCHDOG=1");
        else if (now < notifier->stopping_since + LONGEST_STOP)
            cw_notify_extend(notifier, STOPPING_EXTENSION);
        notifier->due_at = now + notifier->interval;
    }
    return notifier->due_at;
}
