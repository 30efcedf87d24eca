/* Runs cellweaved as the only process of a container, through bubblewrap or runc. It has no
 * capabilities, and a read-only root with the host's programs and libraries and nothing else. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_RUNTIME_H
#define CW_EMULATOR_BACKENDS_CONTAINER_RUNTIME_H

#include "emulator/backends/container/settings.h"
#include "emulator/backends/container/tool.h"
#include "emulator/backends/process/launch.h"

struct cw_runtime {
    const struct cw_scenario *scenario;
    const struct cw_container *settings;
    struct cw_tool tool;
    char *daemon;
    char *cgroup_prefix; /* this run's alone; NULL if it makes no cgroups */
};

/* It is to be closed either way. */
bool cw_runtime_open(struct cw_runtime *runtime, const struct cw_scenario *scenario,
                     struct cw_error *error);
void cw_runtime_close(struct cw_runtime *runtime);

/* Finds out with one container whether this machine can run them, and if not, why. */
bool cw_runtime_try(const struct cw_runtime *runtime, const struct cw_namespaces *namespaces,
                    struct cw_error *error);

/* As a cw_sandbox's `spawn`. */
pid_t cw_runtime_spawn(const struct cw_runtime *runtime, const struct cw_namespaces *namespaces,
                       uint32_t node, const char *const *arguments, const int fds[CW_LAUNCH_FDS]);

#endif
