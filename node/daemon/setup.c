#include "node/daemon/setup.h"

#include <string.h>
#include <sys/stat.h>

#include "common/input/text.h"
#include "common/output.h"
#include "common/system.h"
#include "node/config/keys.h"
#include "node/config/services.h"
#include "node/daemon/control/feed.h"
#include "node/daemon/transport/proxy.h"
#include "node/drivers/drivers.h"

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool check_state_file(const char *path, const struct cw_config *config,
                             struct cw_error *error)
{
    bool is_key = is_same_file(config->state_file, config->key_file);
    return (!is_key && !is_same_file(config->state_file, path)) ||
           cw_fail(error, CW_BAD_INPUT,
                   "%s: state_file: is also %s, which would be replaced; name another", path,
                   is_key ? "the key file" : "this file");
}

static size_t service_descriptors(const struct cw_config *config)
{
    size_t services = 0;
    services += *config->control_socket != '\0';
    services += *config->metrics.listen != '\0';
    services += *config->discovery.interface != '\0';
    return 20 * services;
}

/* ZeroMQ aborts when it runs out. */
static bool check_descriptors(const struct cw_config *config, struct cw_error *error)
{
    size_t needed = cw_proxy_descriptors(config->peers.count) + service_descriptors(config);
    size_t allowed = cw_system_raise_file_limit();
    return needed <= allowed ||
           cw_fail(error, CW_SYSTEM,
                   "%zu peers need %zu file descriptors, and the limit is %zu; raise `ulimit -n`",
                   config->peers.count, needed, allowed);
}

struct cw_setup *cw_setup_load(const char *path, struct cw_error *error)
{
    struct cw_setup *setup = cw_alloc(1, sizeof *setup);
    if (cw_config_load(path, &setup->config, error) &&
        check_state_file(path, &setup->config, error) && check_descriptors(&setup->config, error) &&
        (cw_drivers_check(&setup->config, error) || cw_wrap(error, "%s", path)) &&
        (setup->config.insecure || cw_keypair_load(setup->config.key_file, &setup->keys, error)))
        return setup;
    cw_setup_free(setup);
    return NULL;
}

void cw_setup_free(struct cw_setup *setup)
{
    if (setup)
        cw_config_free(&setup->config);
    free(setup);
}

static bool is_same(const struct cw_field *keys, const void *a, const void *b)
{
    struct cw_memory_file files[2];
    cw_schema_write(keys, a, &(struct cw_writer){.stream = cw_memory_file_open(&files[0])});
    cw_schema_write(keys, b, &(struct cw_writer){.stream = cw_memory_file_open(&files[1])});
    bool is_equal = strcmp(cw_memory_file_close(&files[0]), cw_memory_file_close(&files[1])) == 0;
    free(files[0].text);
    free(files[1].text);
    return is_equal;
}

static bool can_replace(const struct cw_setup *old, const struct cw_setup *new,
                        struct cw_error *error)
{
    const struct cw_config *a = &old->config, *b = &new->config;
    /* What can be fed to a running node can also be reloaded. */
    struct cw_node node = b->node;
    struct cw_backhaul backhaul = b->backhaul;
    node.at = a->node.at;
    backhaul.packets_per_s = a->backhaul.packets_per_s;
    const struct {
        const char *key;
        bool is_same;
    } fixed[] = {
        {"node", is_same(cw_keys_node, &a->node, &node)},
        {"spectrum", is_same(cw_keys_spectrum, &a->spectrum, &b->spectrum)},
        {"backhaul", is_same(cw_keys_backhaul, &a->backhaul, &backhaul)},
        {"agent", is_same(cw_keys_agent, &a->agent, &b->agent)},
        {"listen", strcmp(a->listen, b->listen) == 0},
        {"insecure", a->insecure == b->insecure},
        {"state_file", strcmp(a->state_file, b->state_file) == 0},
    };
    for (size_t i = 0; i < CW_COUNT(fixed); i++)
        if (!fixed[i].is_same)
            return cw_fail(error, CW_BAD_INPUT, "a change of `%s` needs a restart", fixed[i].key);
    for (const struct cw_field *row = cw_keys_services; row->key; row++)
        if (!is_same((struct cw_field[]){*row, {0}}, a, b))
            return cw_fail(error, CW_BAD_INPUT, "a change of `%s` needs a restart", row->key);
    return cw_point_equal(a->node.at, b->node.at) || cw_feeder_check_move(&a->node, error);
}

struct cw_setup *cw_setup_reload(const char *path, const struct cw_setup *old,
                                 struct cw_error *error)
{
    /* Reading a pipe or a terminal again would wait for ever. */
    struct stat status;
    if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && !S_ISREG(status.st_mode))) {
        cw_error_set(error, CW_BAD_INPUT, "%s is no ordinary file, and cannot be read again",
                     cw_text_name(path));
        return NULL;
    }
    struct cw_setup *setup = cw_setup_load(path, error);
    if (setup && can_replace(old, setup, error))
        return setup;
    cw_setup_free(setup);
    return NULL;
}
