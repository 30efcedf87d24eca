/* Starts daemons on loopback. Their configurations and keys live in memory, their ports stay
 * reserved until the end, and the kernel kills them if the emulator dies: so a run leaves nothing
 * behind and cannot collide with another. */
#ifndef CW_EMULATOR_RUN_LAUNCH_H
#define CW_EMULATOR_RUN_LAUNCH_H

#include <sys/types.h>

#include "emulator/run/world.h"
#include "node/daemon/keypair.h"

struct cw_berth {
    int port_fd;
    uint16_t port;
    struct cw_keypair keys;
};

struct cw_launcher {
    struct cw_world *world;
    char *program;
    CW_LIST(struct cw_berth) berths; /* by node */
};

/* It is to be closed either way. */
bool cw_launcher_open(struct cw_launcher *launcher, struct cw_world *world, struct cw_error *error);
void cw_launcher_close(struct cw_launcher *launcher);

/* Starts a node's daemon, which waits for orders on the other end of `harness_fd`. */
bool cw_launcher_start(struct cw_launcher *launcher, uint32_t node, pid_t *pid, int *harness_fd,
                       struct cw_error *error);

#endif
