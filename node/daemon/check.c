#include "node/daemon/check.h"

#include <libgen.h>
#include <net/if.h>
#include <string.h>
#include <unistd.h>

#include "node/daemon/setup.h"

static void check_folder(const struct cw_log *log, const char *key, const char file[CW_PATH_SIZE])
{
    char copy[CW_PATH_SIZE];
    const char *folder = dirname(memcpy(copy, file, sizeof copy));
    if (*file && access(folder, F_OK) != 0)
        cw_log_warning(log, "%s: the folder %s must exist by the time the daemon starts", key,
                       folder);
}

static void check_peers(const struct cw_log *log, const struct cw_setup *setup)
{
    const struct cw_config *config = &setup->config;
    for (size_t i = 0; i < config->peers.count; i++) {
        const struct cw_peer_config *peer = &config->peers.items[i];
        if (strcmp(peer->address, config->listen) == 0)
            cw_log_warning(log, "peers: %s has this node's own address", peer->id);
        for (size_t k = 0; k < peer->public_keys.count; k++)
            if (strcmp(peer->public_keys.items[k].z85, setup->keys.public_key.z85) == 0)
                cw_log_warning(log, "peers: %s has this node's own public key", peer->id);
    }
}

bool cw_check_configuration(const char *path, const struct cw_log *log, struct cw_error *error)
{
    struct cw_setup *setup = cw_setup_load(path, error);
    if (!setup)
        return false;
    const struct cw_config *config = &setup->config;
    check_folder(log, "state_file", config->state_file);
    check_folder(log, "control_socket", config->control_socket);
    check_peers(log, setup);
    if (*config->discovery.interface && if_nametoindex(config->discovery.interface) == 0)
        cw_log_warning(log, "discovery.interface: this host has no %s at present",
                       config->discovery.interface);
    printf("%s is a valid configuration of %s\n", path, config->node.id);
    cw_setup_free(setup);
    return true;
}
