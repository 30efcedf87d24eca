#include "node/drivers/hook/radio_lock.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <unistd.h>

#include "common/id.h"
#include "common/random.h"

enum {
    BACKLOG = 64
};

struct cw_radio_lock cw_radio_lock_of(const struct cw_config *config)
{
    uint64_t key = cw_id_key(config->node.id);
    for (size_t i = 0; i < config->radio.hook.count; i++) {
        const char *word = config->radio.hook.items[i].text;
        char *path = i == 0 ? realpath(word, NULL) : NULL;
        key = cw_mix(key) ^ cw_id_key(path ? path : word);
        free(path);
    }
    struct cw_radio_lock lock = {.address.sun_family = AF_UNIX, .fd = -1};
    int length = snprintf(lock.address.sun_path + 1, sizeof lock.address.sun_path - 1,
                          "cellweave-radio-%016" PRIx64, key);
    lock.address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + (size_t)length);
    return lock;
}

static int new_socket(void)
{
    return socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
}

bool cw_radio_lock_take(struct cw_radio_lock *lock)
{
    int fd = lock->fd < 0 ? new_socket() : -1;
    if (fd < 0)
        return lock->fd >= 0;
    if (bind(fd, (const struct sockaddr *)&lock->address, lock->address_size) == 0 &&
        listen(fd, BACKLOG) == 0) {
        lock->fd = fd;
        return true;
    }
    int failure = errno;
    close(fd);
    errno = failure;
    return false;
}

/* Closes the socket. */
static bool identify_peer(int fd, struct ucred *peer)
{
    socklen_t size = sizeof *peer;
    bool is_known = getsockopt(fd, SOL_SOCKET, SO_PEERCRED, peer, &size) == 0;
    close(fd);
    return is_known;
}

pid_t cw_radio_lock_ask(const struct cw_radio_lock *lock)
{
    int fd = new_socket();
    if (fd < 0)
        return 0;
    bool is_connected =
        connect(fd, (const struct sockaddr *)&lock->address, lock->address_size) == 0;
    struct ucred holder;
    if (!identify_peer(fd, &holder) || !is_connected || holder.pid <= 0)
        return 0;
    kill(holder.pid, SIGCONT); /* it may have been stopped along with its daemon */
    return holder.pid;
}

bool cw_radio_lock_is_asked_for(const struct cw_radio_lock *lock)
{
    int fd = accept4(lock->fd, NULL, NULL, SOCK_CLOEXEC);
    struct ucred asker;
    return fd >= 0 && identify_peer(fd, &asker) && (asker.uid == 0 || asker.uid == geteuid());
}
