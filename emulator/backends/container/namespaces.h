/* The namespaces of one run: processes, mounts, a hub network, and a network for each node; and
 * users too, unless the emulator is root. They have no names, and no way to the host's network.
 * The emulator itself stays outside, and sends children in. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_NAMESPACES_H
#define CW_EMULATOR_BACKENDS_CONTAINER_NAMESPACES_H

#include <stdint.h>
#include <sys/types.h>

#include "common/error.h"

#define CW_HUB_NETWORK UINT32_MAX /* stands for a node, to name the hub's network */

/* All zeros is a closed one. */
struct cw_namespaces {
    pid_t init; /* their first process */
    int lifeline;
    bool has_own_users;
};

/* `cgroup_prefix` is as in init.h, and needs root. It is to be closed either way. */
bool cw_namespaces_open(struct cw_namespaces *namespaces, size_t nodes, const char *cgroup_prefix,
                        struct cw_error *error);

/* Returns once every process in it is gone. Those from cw_namespaces_start must have been
 * collected. */
void cw_namespaces_close(struct cw_namespaces *namespaces);

typedef int cw_child_function(const void *context);

/* Runs `function` on a node's network, in a child that shares descriptors with the caller but not
 * memory. Returns its result, with its errno; -1 if it could not run. */
int cw_namespaces_call(const struct cw_namespaces *namespaces, uint32_t node,
                       cw_child_function *function, const void *context);

/* Starts a child in the namespaces, on a node's network, that exits with what `life` returns.
 * Returns its process id, or -1 with errno. */
pid_t cw_namespaces_start(const struct cw_namespaces *namespaces, uint32_t node,
                          cw_child_function *life, const void *context);

#endif
