#include "node/config/config.h"

#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#include "node/config/keys.h"
#include "node/config/measured.h"
#include "node/config/reading.h"
#include "node/config/services.h"
#include "node/core/role.h"

enum {
    MAX_FILE_BYTES = 128 << 20,
};

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static bool is_listening_address(const char *text)
{
    return cw_address_split(text).port >= 0;
}

static bool is_peer_address(const char *text)
{
    return cw_address_split(text).port > 0 && text[0] != '*' &&
           (text[0] != '[' || cw_address_is_numeric(text));
}

/* Z85 writes each four bytes as five digits of base 85. */
static bool is_key(const char *text)
{
    static const char alphabet[] = DIGITS LETTERS ".-:+=^!/*?&<>()[]{}@%$#";
    if (strlen(text) != CW_KEY_TEXT_SIZE - 1 || text[strspn(text, alphabet)])
        return false;
    for (; *text; text += 5) {
        uint64_t group = 0;
        for (size_t i = 0; i < 5; i++)
            group = group * 85 + (uint64_t)(strchr(alphabet, text[i]) - alphabet);
        if (group > UINT32_MAX)
            return false;
    }
    return true;
}

static const struct cw_field public_key = {
    CW_ITEM(struct cw_key_text, text), .accepts = is_key,
    .wanted = "the 40 characters of a public key from `cellweave keygen`, in quotes"};

static const struct cw_field peer_keys[] = {
    {CW_KEY(struct cw_peer_config, id, id)},
    {CW_KEY(struct cw_peer_config, address, text), .accepts = is_peer_address, .optional = true,
     .wanted = "host:port, such as 192.0.2.7:7400 or \"[2001:db8::7]:7400\""},
    {CW_KEY(struct cw_peer_config, public_keys, list), .item = &public_key,
     .most = CW_MAX_PEER_KEYS, .or_single = true, .optional = true},
    {CW_KEY(struct cw_peer_config, emulate, map), .fields = cw_keys_impairment, .optional = true},
    {0},
};

static const struct cw_field peer_item = {CW_ITEM(struct cw_peer_config, map), .fields = peer_keys};

static const struct cw_settings lone_agent = {.scope_hops = 1, .quiet_ms = 1000};

static const struct cw_field config_keys[] = {
    {CW_FORMATS(struct cw_config, CW_LATEST_FORMAT)},
    {CW_KEY(struct cw_config, node, map), .fields = cw_keys_node},
    {CW_KEY(struct cw_config, listen, text), .accepts = is_listening_address,
     .wanted = "host:port, such as 0.0.0.0:7400 or \"[::]:7400\""},
    {CW_KEY(struct cw_config, key_file, text), .optional = true},
    {CW_KEY(struct cw_config, state_file, text), .optional = true},
    {CW_KEY(struct cw_config, insecure, boolean), .fallback = "false"},
    {CW_INCLUDE(cw_keys_services, 0)},
    {CW_KEY(struct cw_config, peers, list), .item = &peer_item, .most = CW_MAX_PEERS,
     .fallback = "[]"},
    {CW_KEY(struct cw_config, spectrum, map), .fields = cw_keys_spectrum,
     .check = cw_keys_finish_spectrum, .optional = true},
    {CW_INCLUDE(cw_keys_measured, offsetof(struct cw_config, spectrum))},
    {CW_KEY(struct cw_config, backhaul, map), .fields = cw_keys_backhaul,
     .initial = &cw_backhaul_defaults, .optional = true},
    {CW_KEY(struct cw_config, agent, map), .fields = cw_keys_agent, .initial = &lone_agent,
     .fallback = "{}"},
    {CW_INCLUDE(cw_keys_surroundings, offsetof(struct cw_config, surroundings))},
    {CW_KEY(struct cw_config, readings, readings), .optional = true,
     .wanted = "a map from roles to readings"},
    {0},
};

static bool check_security(const struct cw_place *root, const struct cw_config *config,
                           struct cw_error *error)
{
    struct cw_place place = cw_place_key(root, config->insecure ? "insecure" : "key_file");
    if (config->insecure && *config->discovery.interface)
        return cw_place_fail(&place, error,
                             "contradicts discovery, which admits peers by their keys");
    if (config->insecure)
        return !*config->key_file ||
               cw_place_fail(&place, error, "contradicts key_file; keep one of the two");
    return *config->key_file ||
           cw_place_fail(&place, error,
                         "is missing; make a key with `cellweave keygen`, or write "
                         "`insecure: true` to let anyone join");
}

/* A key is a peer's identity, so no two may share one. */
static bool check_public_keys(const struct cw_place *entry, const struct cw_config *config,
                              struct cw_index *owners, struct cw_error *error)
{
    const struct cw_peer_config *peer = &config->peers.items[entry->position];
    struct cw_place place = cw_place_key(entry, "public_keys");
    if (peer->public_keys.count == 0 && !config->insecure)
        return cw_place_fail(&place, error,
                             "needs the public key that `cellweave keygen` printed for '%s'",
                             peer->id);
    for (size_t i = 0; i < peer->public_keys.count; i++) {
        uint64_t key = cw_id_key(peer->public_keys.items[i].z85);
        uint32_t owner = cw_index_get(owners, key);
        if (owner != CW_NONE && owner != entry->position)
            return cw_place_fail(&place, error, "has a key of '%s'; each node needs its own",
                                 config->peers.items[owner].id);
        cw_index_put(owners, key, (uint32_t)entry->position);
    }
    return true;
}

static bool check_peers(const struct cw_place *root, const struct cw_config *config,
                        struct cw_error *error)
{
    struct cw_place list = cw_place_key(root, "peers");
    CW_SCOPED(cw_index) ids = {0}, owners = {0};
    bool sound = true;
    for (size_t i = 0; sound && i < config->peers.count; i++) {
        const char *id = config->peers.items[i].id;
        struct cw_place entry = cw_place_item(&list, i), place = cw_place_key(&entry, "id");
        if (strcmp(id, config->node.id) == 0)
            sound = cw_place_fail(&place, error, "'%s' is this node; list only the others", id);
        else
            sound = cw_place_claim_id(&entry, id, i, &ids, error) &&
                    check_public_keys(&entry, config, &owners, error);
    }
    return sound;
}

static bool check_sites(const struct cw_place *root, const struct cw_config *config,
                        struct cw_error *error)
{
    bool needs_spectrum = false;
    for (uint32_t role = 0; role < cw_role_count; role++)
        needs_spectrum |= cw_roles[role]->needs_spectrum && cw_node_plays(&config->node, role);
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        needs_spectrum |= config->surroundings.sites[kind].count > 0;
    return (!needs_spectrum || cw_keys_check_spectrum(root, error)) &&
           cw_keys_check_sites(root, &config->surroundings, &config->spectrum, error);
}

static bool check_senses(const struct cw_place *root, const struct cw_config *config,
                         struct cw_error *error)
{
    struct cw_error cause;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        struct cw_place list = cw_place_key(root, cw_keys_site_lists[kind]);
        for (uint32_t role = 0; config->surroundings.sites[kind].count > 0 && role < cw_role_count;
             role++)
            if (cw_node_plays(&config->node, role) && cw_roles[role]->check_fact &&
                !cw_roles[role]->check_fact(CW_FACT_SURROUNDINGS, &config->spectrum, &cause))
                return cw_place_fail(&list, error, "%s", cause.message);
    }
    struct cw_place map = cw_place_key(root, "readings");
    return cw_readings_check(
        &map, config->readings,
        &(struct cw_recipient){&config->node, &config->agent, &config->spectrum}, error);
}

static bool check_agent(const struct cw_place *root, const struct cw_settings *agent,
                        struct cw_error *error)
{
    struct cw_place section = cw_place_key(root, "agent");
    struct cw_place place =
        cw_place_key(&section, agent->scope_hops == CW_AUTO ? "scope_hops" : "quiet_ms");
    return (agent->scope_hops != CW_AUTO && agent->quiet_ms != CW_AUTO) ||
           cw_place_fail(&place, error,
                         "must be a number, since one node cannot see the whole network; "
                         "`cellweave check` works it out from a scenario");
}

/* The length of the folder part of `path`. A descriptor is in no folder. */
static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash || strcmp(path, "/dev/stdin") == 0 || fnmatch("/dev/fd/*", path, 0) == 0 ||
        fnmatch("/proc/*/fd/*", path, FNM_PATHNAME) == 0)
        return 0;
    return (size_t)(slash - path) + 1;
}

static bool prepend(char path[CW_PATH_SIZE], const char *start, size_t length)
{
    if (length + strlen(path) >= CW_PATH_SIZE)
        return false;
    memmove(path + length, path, strlen(path) + 1);
    memcpy(path, start, length);
    return true;
}

static bool is_relative(const char *path)
{
    return path[0] && path[0] != '/';
}

static bool locate(const struct cw_place *root, const char *key, char file[CW_PATH_SIZE],
                   struct cw_error *error)
{
    const char *path = root->document->name;
    struct cw_place place = cw_place_key(root, key);
    return !is_relative(file) || prepend(file, path, folder_length(path)) ||
           cw_place_fail(&place, error, "with this file's folder, is longer than %d bytes",
                         CW_PATH_SIZE - 1);
}

static bool locate_files(const struct cw_place *root, struct cw_config *config,
                         struct cw_error *error)
{
    struct cw_place radio = cw_place_key(root, "radio");
    struct cw_place socket = cw_place_key(root, "control_socket");
    return locate(root, "key_file", config->key_file, error) &&
           locate(root, "state_file", config->state_file, error) &&
           (config->radio.hook.count == 0 ||
            locate(&radio, "hook", config->radio.hook.items[0].text, error)) &&
           locate(root, "control_socket", config->control_socket, error) &&
           (strlen(config->control_socket) < CW_SOCKET_PATH_SIZE ||
            cw_place_fail(&socket, error, "with its folder, is longer than a socket's %d bytes",
                          CW_SOCKET_PATH_SIZE - 1));
}

static bool take_document(struct cw_document *document, struct cw_config *config,
                          struct cw_error *error)
{
    struct cw_place root = cw_place_root(document, NULL);
    bool sound = cw_schema_read(config_keys, &root, config, error) &&
                 check_security(&root, config, error) && check_peers(&root, config, error) &&
                 check_sites(&root, config, error) && check_agent(&root, &config->agent, error) &&
                 cw_roles_check_settings(&root, &config->agent, &config->spectrum, error) &&
                 check_senses(&root, config, error) && locate_files(&root, config, error);
    cw_document_free(document);
    if (!sound)
        cw_config_free(config);
    return sound;
}

bool cw_config_load(const char *path, struct cw_config *config, struct cw_error *error)
{
    struct cw_document document;
    *config = (struct cw_config){0};
    return cw_document_load(path, MAX_FILE_BYTES, &document, error) &&
           take_document(&document, config, error);
}

bool cw_config_parse(struct cw_bytes bytes, const char *path, struct cw_config *config,
                     struct cw_error *error)
{
    struct cw_document document;
    *config = (struct cw_config){0};
    return cw_document_parse(bytes, path, MAX_FILE_BYTES, &document, error) &&
           take_document(&document, config, error);
}

void cw_config_free(struct cw_config *config)
{
    cw_schema_release(config_keys, config);
    *config = (struct cw_config){0};
}

void cw_config_write(const struct cw_config *config, FILE *stream)
{
    /* The stream may end up in any folder, and only an absolute path means the same in all. */
    struct cw_config anchored = *config;
    anchored.radio.hook.items = config->radio.hook.count == 0
                                    ? NULL
                                    : cw_clone(config->radio.hook.items, config->radio.hook.count,
                                               sizeof(struct cw_hook_word));
    char *files[] = {anchored.key_file, anchored.state_file, anchored.control_socket,
                     anchored.radio.hook.items ? anchored.radio.hook.items[0].text : NULL};
    char folder[CW_PATH_SIZE];
    if (getcwd(folder, sizeof folder)) {
        size_t length = strlen(folder);
        folder[length] = '/';
        for (size_t i = 0; i < CW_COUNT(files); i++)
            if (files[i] && is_relative(files[i]))
                prepend(files[i], folder, length + 1);
    }
    cw_schema_write(config_keys, &anchored, &(struct cw_writer){.stream = stream});
    free(anchored.radio.hook.items);
}
