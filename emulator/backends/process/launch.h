/* Starts daemons, on loopback or in a sandbox. Their configurations and keys live in memory, their
 * ports stay reserved until the end, and the kernel kills them if the emulator dies: so a run
 * leaves nothing behind and cannot collide with another. */
#ifndef CW_EMULATOR_BACKENDS_PROCESS_LAUNCH_H
#define CW_EMULATOR_BACKENDS_PROCESS_LAUNCH_H

#include <sys/types.h>

#include "emulator/world/world.h"
#include "node/config/keypair.h"

enum {
    CW_LAUNCH_FDS = 3 /* that a daemon inherits, after the standard ones */
};

/* What keeps each daemon apart, on a network that closes links by itself. */
struct cw_sandbox {
    void *context;
    void (*locate)(uint32_t node, char address[CW_ADDRESS_SIZE]);

    /* Clears what the network does, and leaves what the daemon's transport is to do. */
    void (*take_over)(void *context, struct cw_impairment *impairment);

    /* Starts a child that runs the daemon and ends with it. Returns as fork does to the parent. */
    pid_t (*spawn)(void *context, uint32_t node, const char *const *arguments,
                   const int fds[CW_LAUNCH_FDS]);

    const char *advice_if_killed; /* the end of an error message */
};

struct cw_daemon_contact {
    int port_fd;
    char address[CW_ADDRESS_SIZE];
    struct cw_keypair keys;
};

struct cw_launcher {
    struct cw_world *world;
    const struct cw_sandbox *sandbox; /* NULL on loopback */
    char *program;
    CW_LIST(struct cw_daemon_contact) contacts; /* by node */
};

/* The path of cellweaved, which is built and installed beside this program. The caller frees it. */
char *cw_launcher_find_daemon(struct cw_error *error);

/* Whether there are processes and descriptors enough. */
bool cw_launcher_check_limits(const struct cw_world *world, struct cw_error *error);

/* It is to be closed either way. */
bool cw_launcher_open(struct cw_launcher *launcher, struct cw_world *world,
                      const struct cw_sandbox *sandbox, struct cw_error *error);
void cw_launcher_close(struct cw_launcher *launcher);

/* Starts a node's daemon, which waits for orders on the other end of `harness_fd`. */
bool cw_launcher_start(struct cw_launcher *launcher, uint32_t node, pid_t *pid, int *harness_fd,
                       struct cw_error *error);

/* In a child that is about to become a daemon: puts its descriptors where it expects them. */
bool cw_launcher_inherit(const int fds[CW_LAUNCH_FDS]);

/* Which process a sandboxed daemon is, from what it has written, which stays unread. 0 if it has
 * yet to write, and -1 if it ended first. */
pid_t cw_launcher_identify(int harness_fd);

#endif
