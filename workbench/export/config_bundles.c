#include "workbench/export/config_bundles.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/output.h"
#include "emulator/scenario/rules.h"
#include "emulator/world/world.h"
#include "workbench/loader/load.h"

#define CONFIG_NAME "cellweaved.yaml"
#define KEY_NAME "node.key"

static const char *id_of(const struct cw_config_bundles *bundles, size_t node)
{
    return bundles->scenario->nodes.items[node].id;
}

/* An id is any text, so what a path or a shell would act on is written as %XX. */
static char *folder_of(const char *parent, const char *id)
{
    struct cw_memory_file name;
    FILE *stream = cw_memory_file_open(&name);
    fprintf(stream, "%s%s", parent, *parent && strchr(parent, '\0')[-1] == '/' ? "" : "/");
    for (const char *at = id; *at; at++)
        if (strchr(" !\"#$%&'()*/:;<>?[\\]^`{|}~", *at) || (at == id && strchr(".-", *at)))
            fprintf(stream, "%%%02X", (unsigned)*at);
        else
            fputc(*at, stream);
    return cw_memory_file_close(&name);
}

static bool can_find(const struct cw_hosts *hosts, const struct cw_host *host)
{
    return *host->address || *host->local.discovery.interface || *hosts->local.discovery.interface;
}

static bool match_hosts(struct cw_config_bundles *bundles, struct cw_error *error)
{
    const struct cw_scenario *scenario = bundles->scenario;
    const struct cw_hosts *hosts = cw_scenario_section(scenario, &cw_section_hosts);
    for (size_t i = 0; i < hosts->nodes.count; i++)
        bundles->of_node[hosts->nodes.items[i].node].host = &hosts->nodes.items[i];
    for (size_t node = 0; node < scenario->nodes.count; node++)
        if (!bundles->of_node[node].host)
            return cw_fail(error, CW_BAD_INPUT,
                           "hosts.nodes: lacks '%s'; every node needs an entry with its id and "
                           "address",
                           id_of(bundles, node));
    for (size_t i = 0; i < scenario->links.count; i++) {
        uint32_t a = scenario->links.items[i].a, b = scenario->links.items[i].b;
        const struct cw_host *one = bundles->of_node[a].host, *other = bundles->of_node[b].host;
        if (!*one->address && !*other->address && !(can_find(hosts, one) && can_find(hosts, other)))
            return cw_fail(error, CW_BAD_INPUT,
                           "hosts.nodes: '%s' and '%s' are peers, and neither could call the "
                           "other; give one an address, or both `discovery`",
                           id_of(bundles, a), id_of(bundles, b));
    }
    return true;
}

static bool find_key(struct cw_config_bundle *bundle, struct cw_error *error)
{
    CW_SCRATCH char *path = cw_format("%s/" KEY_NAME, bundle->folder);
    const char *given = bundle->host->public_key.z85;
    struct stat status;
    bool found = true;
    if (lstat(path, &status) == 0) {
        bundle->key_source = CW_KEY_KEPT;
        found = cw_keypair_load(path, &bundle->keys, error) &&
                (!*given || strcmp(given, bundle->keys.public_key.z85) == 0 ||
                 cw_fail(error, CW_BAD_INPUT,
                         "%s is not the public_key that hosts.nodes gives; remove one of the two",
                         path));
    } else if (*given) {
        bundle->key_source = CW_KEY_ON_HOST;
        bundle->keys.public_key = bundle->host->public_key;
    } else {
        found = cw_keypair_generate(&bundle->keys, error);
    }
    return found;
}

static bool find_keys(struct cw_config_bundles *bundles, struct cw_error *error)
{
    CW_SCOPED(cw_index) owners = {0};
    bool found = true;
    for (uint32_t node = 0; found && node < bundles->scenario->nodes.count; node++) {
        found = find_key(&bundles->of_node[node], error);
        uint64_t key = cw_id_key(bundles->of_node[node].keys.public_key.z85);
        uint32_t owner = cw_index_get(&owners, key);
        cw_index_put(&owners, key, node);
        if (found && owner != CW_NONE)
            found = cw_fail(error, CW_BAD_INPUT, "'%s' and '%s' have one key; each needs its own",
                            id_of(bundles, owner), id_of(bundles, node));
    }
    return found;
}

/* cw_config_write would tie relative paths to this machine, so the keys with paths are written
 * apart, and the two maps are joined. */
static char *config_text(const struct cw_config *network, const struct cw_config *local)
{
    static const struct cw_field path_keys[] = {
        {CW_KEY(struct cw_config, key_file, text)},
        {CW_INCLUDE(cw_hosts_local_keys, 0)},
        {0},
    };
    struct cw_memory_file first, second;
    cw_config_write(network, cw_memory_file_open(&first));
    cw_schema_write(path_keys, local, &(struct cw_writer){.stream = cw_memory_file_open(&second)});
    CW_SCRATCH char *head = cw_memory_file_close(&first), *tail = cw_memory_file_close(&second);
    return cw_format("%.*s,%s", (int)(first.size - strlen("\n}\n")), head, tail + 1);
}

/* By role: the readings of all nodes, or NULL if the role has none to state. */
static void state_readings(const struct cw_world *world, struct cw_bytes *readings[CW_MAX_ROLES])
{
    const struct cw_scenario *scenario = world->scenario;
    for (uint32_t role = 0; role < CW_MAX_ROLES; role++) {
        const struct cw_role_rules *rules = scenario->parts.rules[role];
        if (!rules || !rules->state_readings || !cw_scenario_has_role(scenario, role))
            continue;
        readings[role] = cw_alloc(scenario->nodes.count, sizeof *readings[role]);
        if (!rules->state_readings(world, readings[role])) {
            free(readings[role]);
            readings[role] = NULL;
        }
    }
}

static void configure(struct cw_config_bundles *bundles, struct cw_world *world,
                      struct cw_bytes *const readings[CW_MAX_ROLES], uint32_t node)
{
    const struct cw_scenario *scenario = bundles->scenario;
    struct cw_config_bundle *bundle = &bundles->of_node[node];
    struct cw_config local =
        cw_hosts_local_config(cw_scenario_section(scenario, &cw_section_hosts), bundle->host);
    struct cw_config network = {.format = scenario->format,
                                .node = scenario->nodes.items[node],
                                .spectrum = scenario->spectrum,
                                .backhaul = scenario->backhaul,
                                .agent = scenario->agent};
    for (uint32_t role = 0; role < CW_MAX_ROLES; role++)
        if (readings[role])
            network.readings[role] = readings[role][node];
        else if (scenario->parts.rules[role] && scenario->parts.rules[role]->uses_spectrum &&
                 cw_node_plays(&network.node, role))
            network.surroundings = *cw_world_sense(world, node);
    memcpy(network.listen, local.listen, sizeof network.listen);
    memcpy(local.key_file, KEY_NAME, sizeof KEY_NAME);
    bundle->peers = world->nodes[node].arcs.count;
    for (size_t i = 0; i < bundle->peers; i++) {
        uint32_t to = world->nodes[node].arcs.items[i].to;
        struct cw_peer_config peer = {.public_keys = {&bundles->of_node[to].keys.public_key, 1, 1}};
        cw_id_copy(peer.id, id_of(bundles, to));
        memcpy(peer.address, bundles->of_node[to].host->address, sizeof peer.address);
        CW_PUSH(network.peers, peer);
    }
    bundle->config = config_text(&network, &local);
    free(network.peers.items);
}

/* Checks the text with the daemon's own reader, so that errors show before deployment. */
static bool check_config(const char *text, const char *id, struct cw_error *error)
{
    CW_SCOPED(cw_config) config = {0};
    struct cw_bytes bytes = {(const uint8_t *)text, strlen(text)};
    if (!cw_config_parse(bytes, "/etc/cellweave/" CONFIG_NAME, &config, error))
        return cw_wrap(error, "hosts: the daemon of '%s' would refuse its configuration", id);
    return true;
}

bool cw_config_bundles_plan(struct cw_config_bundles *bundles, const struct cw_scenario *scenario,
                            const char *folder, struct cw_error *error)
{
    *bundles = (struct cw_config_bundles){
        scenario, cw_alloc(scenario->nodes.count, sizeof *bundles->of_node)};
    for (size_t node = 0; node < scenario->nodes.count; node++)
        bundles->of_node[node].folder = folder_of(folder, id_of(bundles, node));
    if (!match_hosts(bundles, error) || !find_keys(bundles, error))
        return false;
    CW_SCOPED(cw_world) world;
    cw_world_init(&world, scenario);
    struct cw_bytes *readings[CW_MAX_ROLES] = {0};
    state_readings(&world, readings);
    bool sound = true;
    for (uint32_t node = 0; sound && node < scenario->nodes.count; node++) {
        configure(bundles, &world, readings, node);
        sound = check_config(bundles->of_node[node].config, id_of(bundles, node), error);
    }
    for (uint32_t role = 0; role < CW_MAX_ROLES; role++) {
        for (size_t node = 0; readings[role] && node < scenario->nodes.count; node++)
            free((void *)readings[role][node].data);
        free(readings[role]);
    }
    return sound;
}

static bool save_key(const struct cw_config_bundle *bundle, struct cw_error *error)
{
    if (mkdir(bundle->folder, 0700) != 0 && errno != EEXIST)
        return cw_fail(error, CW_SYSTEM, "cannot make %s: %s", bundle->folder, strerror(errno));
    CW_SCRATCH char *path = cw_format("%s/" KEY_NAME, bundle->folder);
    return bundle->key_source != CW_KEY_NEW || cw_keypair_create(&bundle->keys, path, error);
}

static bool save_config(const struct cw_config_bundle *bundle, struct cw_error *error)
{
    CW_SCRATCH char *path = cw_format("%s/" CONFIG_NAME, bundle->folder);
    struct cw_output output;
    bool opened = cw_output_open(&output, path, 0644, error);
    if (opened)
        fputs(bundle->config, output.stream);
    return opened && cw_output_finish(&output, 1, error);
}

/* Saves all keys first, so that after a failure no configuration names a key that was not saved. */
bool cw_config_bundles_save(const struct cw_config_bundles *bundles, struct cw_error *error)
{
    bool saved = true;
    for (size_t node = 0; saved && node < bundles->scenario->nodes.count; node++)
        saved = save_key(&bundles->of_node[node], error);
    for (size_t node = 0; saved && node < bundles->scenario->nodes.count; node++)
        saved = save_config(&bundles->of_node[node], error);
    return saved;
}

void cw_config_bundles_free(struct cw_config_bundles *bundles)
{
    for (size_t node = 0; bundles->of_node && node < bundles->scenario->nodes.count; node++) {
        free(bundles->of_node[node].folder);
        free(bundles->of_node[node].config);
    }
    free(bundles->of_node);
}
