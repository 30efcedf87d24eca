#include "node/daemon/check.h"

#include <libgen.h>
#include <net/if.h>

#include "node/daemon/control/control.h"
#include "node/daemon/control/metrics.h"
#include "node/daemon/discovery/lookup.h"
#include "node/daemon/setup.h"
#include "node/drivers/drivers.h"

/* A failure of this host is only a warning: the file may be meant for another, or for later. */
static bool tolerate(const struct cw_log *log, const struct cw_error *error)
{
    if (error->status == CW_SYSTEM)
        cw_log_warning(log, "%s", error->message);
    return error->status == CW_SYSTEM;
}

static void check_folder(const struct cw_log *log, const char *key, const char file[CW_PATH_SIZE])
{
    char copy[CW_PATH_SIZE];
    const char *folder = dirname(memcpy(copy, file, sizeof copy));
    struct stat status;
    if (stat(folder, &status) == 0 ? !S_ISDIR(status.st_mode) : errno != EACCES)
        cw_log_warning(log, "%s: the folder %s must exist by the time the daemon starts", key,
                       folder);
    else if (access(folder, W_OK | X_OK) != 0)
        cw_log_warning(log, "%s: this user cannot write in %s: %s", key, folder, strerror(errno));
}

static void check_state_file(const struct cw_log *log, const struct cw_config *config)
{
    struct stat status;
    check_folder(log, "state_file", config->state_file);
    if (strcmp(config->state_file, config->control_socket) == 0 ||
        (stat(config->state_file, &status) == 0 && !S_ISREG(status.st_mode)))
        cw_log_warning(log, "state_file: %s is no ordinary file, so the daemon would keep no state",
                       config->state_file);
}

static bool check_control_socket(const struct cw_log *log, const struct cw_config *config,
                                 struct cw_error *error)
{
    const char *path = config->control_socket;
    check_folder(log, "control_socket", path);
    if (cw_control_check_path(path, error))
        return true;
    cw_error_prefix(error, "control_socket %s", path);
    return tolerate(log, error);
}

/* Gives the address that the daemon would listen on, or zeros. A socket that is only bound takes no
 * calls, and is in no daemon's way. */
static bool check_listener(const struct cw_log *log, const struct cw_config *config,
                           union cw_endpoint *listener, struct cw_error *error)
{
    char numeric[CW_ADDRESS_SIZE];
    if (!cw_lookup_listener(config->listen, numeric, error) ||
        !cw_endpoint_parse(numeric, listener))
        return tolerate(log, error);
    int fd = cw_endpoint_bind(listener, SOCK_STREAM);
    if (fd < 0)
        cw_log_warning(log, "cannot listen on %s: %s%s", config->listen, strerror(errno),
                       errno == EADDRINUSE ? "; is this node running already?" : "");
    else
        close(fd);
    if (cw_endpoint_is_multicast(listener))
        cw_log_warning(log, "listen: no peer can call a multicast or broadcast address");
    return true;
}

static bool check_metrics(const struct cw_log *log, const struct cw_config *config,
                          const union cw_endpoint *listener, struct cw_error *error)
{
    union cw_endpoint metrics;
    if (listener->any.sa_family && cw_endpoint_parse(config->metrics.listen, &metrics) &&
        (cw_endpoint_covers(listener, &metrics) || cw_endpoint_covers(&metrics, listener)))
        return cw_fail(error, CW_BAD_INPUT,
                       "metrics.listen: has the port of `listen`; give it another");
    int fd = cw_metrics_bind(config->metrics.listen, error);
    if (fd >= 0)
        close(fd);
    return fd >= 0 || tolerate(log, error);
}

/* NULL, or why a call to this address cannot reach a peer. Names are not looked up. */
static const char *fault_of(const char *address, const struct cw_config *config,
                            const union cw_endpoint *listener)
{
    union cw_endpoint peer;
    if (strcmp(address, config->listen) == 0)
        return "this node's own address";
    if (cw_address_is_malformed(address))
        return "neither an IP address nor a host name";
    if (!cw_address_is_numeric(address))
        return NULL;
    if (!cw_endpoint_parse(address, &peer))
        return "an address on an interface that this host does not have at present";
    if (cw_endpoint_is_link_local(&peer) && !peer.v6.sin6_scope_id)
        return "a link-local address without this host's interface, as in \"[fe80::1%eth0]:7400\"";
    if (cw_endpoint_is_wildcard(&peer) || cw_endpoint_is_multicast(&peer))
        return "an address that names no single host";
    if (listener->any.sa_family && cw_endpoint_covers(listener, &peer) &&
        (cw_endpoint_is_loopback(&peer) || !cw_endpoint_is_wildcard(listener)))
        return "this node's own address";
    return NULL;
}

static void check_peers(const struct cw_log *log, const struct cw_setup *setup,
                        const union cw_endpoint *listener)
{
    const struct cw_config *config = &setup->config;
    for (size_t i = 0; i < config->peers.count; i++) {
        const struct cw_peer_config *peer = &config->peers.items[i];
        const char *fault = *peer->address ? fault_of(peer->address, config, listener) : NULL;
        if (fault)
            cw_log_warning(log, "peers: %s has %s", peer->id, fault);
        for (size_t k = 0; k < peer->public_keys.count; k++)
            if (strcmp(peer->public_keys.items[k].z85, setup->keys.public_key.z85) == 0)
                cw_log_warning(log, "peers: %s has this node's own public key", peer->id);
    }
}

static bool check_host(const struct cw_log *log, const struct cw_setup *setup,
                       struct cw_error *error)
{
    const struct cw_config *config = &setup->config;
    union cw_endpoint listener = {0};
    if (!check_listener(log, config, &listener, error) ||
        (*config->metrics.listen && !check_metrics(log, config, &listener, error)) ||
        (*config->control_socket && !check_control_socket(log, config, error)))
        return false;
    if (*config->state_file)
        check_state_file(log, config);
    cw_drivers_warn(config, true, log);
    check_peers(log, setup, &listener);
    const char *interface = config->discovery.interface;
    if (*interface && if_nametoindex(interface) == 0)
        cw_log_warning(log, "discovery.interface: this host has no %s at present", interface);
    else if (*interface && listener.any.sa_family && !cw_beacon_check(config, &listener, error))
        cw_log_warning(log, "discovery: %s", error->message);
    return true;
}

bool cw_check_configuration(const char *path, const struct cw_log *log, struct cw_error *error)
{
    struct cw_setup *setup = cw_setup_load(path, error);
    if (!setup)
        return false;
    bool is_valid = check_host(log, setup, error) || cw_wrap(error, "%s", path);
    if (is_valid)
        printf("%s is a valid configuration of %s\n", path, setup->config.node.id);
    cw_setup_free(setup);
    return is_valid;
}
