#include "workbench/export/hosts.h"

#include <string.h>

#include "emulator/scenario/loader.h"
#include "node/config/services.h"
#include "workbench/loader/load.h"

#define STATE_FILE "/var/lib/cellweave/state.json"
#define CONTROL_SOCKET "/run/cellweave/control.sock"

/* Writes `text` as host:port, taking `port` if it names none. False if it is no host's address. */
static bool complete(const char *text, uint32_t port, char address[CW_ADDRESS_SIZE])
{
    const char *colon = strchr(text, ':');
    bool is_bare_ipv6 = text[0] != '[' && colon && strchr(colon + 1, ':');
    int length = cw_address_split(text).port >= 0 ? snprintf(address, CW_ADDRESS_SIZE, "%s", text)
                 : is_bare_ipv6 ? snprintf(address, CW_ADDRESS_SIZE, "[%s]:%u", text, port)
                                : snprintf(address, CW_ADDRESS_SIZE, "%s:%u", text, port);
    struct cw_address split = cw_address_split(address);
    bool is_name = address[0] != '[' && split.host[strspn(split.host, "0123456789.")];
    return length < CW_ADDRESS_SIZE && split.port > 0 && address[0] != '*' &&
           strcmp(split.host, "0.0.0.0") != 0 && strcmp(split.host, "::") != 0 &&
           (is_name || cw_address_is_numeric(address));
}

static bool is_address(const char *text)
{
    char address[CW_ADDRESS_SIZE];
    return complete(text, UINT16_MAX, address);
}

static bool is_listening_address(const char *text)
{
    return cw_address_split(text).port >= 0;
}

static bool has_key_length(const char *text)
{
    return strlen(text) == CW_KEY_TEXT_SIZE - 1;
}

const struct cw_field cw_hosts_local_keys[] = {
    {CW_KEY(struct cw_config, state_file, text), .optional = true},
    {CW_INCLUDE(cw_keys_services, 0)},
    {0},
};

static const struct cw_field host_keys[] = {
    {CW_KEY_AT("id", struct cw_host, node, node_name)},
    {CW_KEY(struct cw_host, address, text), .accepts = is_address, .optional = true,
     .wanted = "a host with or without a port, such as 192.0.2.7, pi.example:7400 or 2001:db8::7"},
    {CW_KEY_AT("listen", struct cw_host, local.listen, text), .accepts = is_listening_address,
     .optional = true, .wanted = "host:port, such as 0.0.0.0:7400 or \"[::]:7400\""},
    {CW_KEY(struct cw_host, public_key, text), .accepts = has_key_length, .optional = true,
     .wanted = "the 40 characters of a public key from `cellweave keygen`, in quotes"},
    {CW_INCLUDE(cw_hosts_local_keys, offsetof(struct cw_host, local))},
    {0},
};

static const struct cw_field host_item = {CW_ITEM(struct cw_host, map), .fields = host_keys};

static const struct cw_field hosts_keys[] = {
    {CW_KEY(struct cw_hosts, port, integer), .least = 1, .most = UINT16_MAX, .fallback = "7400"},
    {CW_INCLUDE(cw_hosts_local_keys, offsetof(struct cw_hosts, local))},
    {CW_KEY(struct cw_hosts, nodes, list), .item = &host_item, .least = 1, .most = CW_MAX_HOSTS},
    {0},
};

static bool settle_address(struct cw_hosts *hosts, const struct cw_place *entry,
                           struct cw_index *owners, struct cw_error *error)
{
    const struct cw_loader *loader = entry->context;
    struct cw_host *host = &hosts->nodes.items[entry->position];
    char given[CW_ADDRESS_SIZE];
    if (!*host->address)
        return true;
    complete(memcpy(given, host->address, sizeof given), hosts->port, host->address);
    uint32_t owner = cw_index_get(owners, cw_id_key(host->address));
    cw_index_put(owners, cw_id_key(host->address), host->node);
    struct cw_place place = cw_place_key(entry, "address");
    return owner == CW_NONE ||
           cw_place_fail(&place, error, "%s is also the address of '%s'; change a host or a port",
                         host->address, loader->scenario->nodes.items[owner].id);
}

static bool check_hosts(const struct cw_place *place, void *target, struct cw_error *error)
{
    const struct cw_loader *loader = place->context;
    struct cw_hosts *hosts = target;
    struct cw_place list = cw_place_key(place, "nodes");
    CW_SCOPED(cw_index) ids = {0}, addresses = {0};
    bool sound = true;
    for (size_t i = 0; sound && i < hosts->nodes.count; i++) {
        struct cw_place entry = cw_place_item(&list, i);
        const char *id = loader->scenario->nodes.items[hosts->nodes.items[i].node].id;
        sound = cw_place_claim_id(&entry, id, i, &ids, error) &&
                settle_address(hosts, &entry, &addresses, error);
    }
    return sound;
}

const struct cw_field cw_section_hosts = {"hosts", CW_ITEM(struct cw_hosts, map),
                                          .fields = hosts_keys, .check = check_hosts};

/* A wildcard can be bound before the network is up, and behind a forwarded port. */
static void choose_listen(const struct cw_hosts *hosts, const struct cw_host *host,
                          char listen[CW_ADDRESS_SIZE])
{
    struct cw_address address = cw_address_split(host->address);
    bool is_loopback = (strncmp(address.host, "127.", 4) == 0 || !strcmp(address.host, "::1")) &&
                       cw_address_is_numeric(host->address);
    const char *wildcard = host->address[0] == '['                  ? "[::]"
                           : strcmp(address.host, "localhost") == 0 ? "127.0.0.1"
                                                                    : "0.0.0.0";
    if (is_loopback)
        memcpy(listen, host->address, CW_ADDRESS_SIZE);
    else
        snprintf(listen, CW_ADDRESS_SIZE, "%s:%ld", wildcard,
                 address.port > 0 ? address.port : (long)hosts->port);
}

static void inherit_path(char path[CW_PATH_SIZE], const char *shared, const char *fallback)
{
    if (!*path)
        snprintf(path, CW_PATH_SIZE, "%s", *shared ? shared : fallback);
}

struct cw_config cw_hosts_local_config(const struct cw_hosts *hosts, const struct cw_host *host)
{
    struct cw_config config = host->local;
    if (!*config.listen)
        choose_listen(hosts, host, config.listen);
    inherit_path(config.state_file, hosts->local.state_file, STATE_FILE);
    inherit_path(config.control_socket, hosts->local.control_socket, CONTROL_SOCKET);
    if (config.radio.timeout_s == 0)
        config.radio = hosts->local.radio;
    if (!*config.metrics.listen)
        config.metrics = hosts->local.metrics;
    if (!*config.discovery.interface)
        config.discovery = hosts->local.discovery;
    return config;
}
