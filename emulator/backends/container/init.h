/* The first process in a run's namespaces. It makes the networks and holds them open; and when the
 * emulator lets go of it, or dies, it ends every other process in the namespaces and removes their
 * cgroups. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_INIT_H
#define CW_EMULATOR_BACKENDS_CONTAINER_INIT_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum {
    CW_INIT_HUB_FD = 4, /* among its descriptors */
    CW_INIT_FIRST_NETWORK_FD,
};

#define CW_INIT_SCRATCH "/run"

struct cw_init {
    size_t networks;
    bool has_own_users; /* it is to be root there, as the two ids below */
    uid_t user;
    gid_t group;

    /* If not NULL, it mounts an empty CW_INIT_SCRATCH, and at the end removes the cgroups whose
     * names start with this. */
    const char *cgroup_prefix;
};

/* Call as process 1 of new pid, mount and network namespaces. It writes an errno to `lifeline`, 0
 * once it is ready, and then waits for the other end to close. */
_Noreturn void cw_init_serve(const struct cw_init *init, int lifeline);

#endif
