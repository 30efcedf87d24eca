#include "node/daemon/setup.h"

#include <string.h>

#include "common/output.h"
#include "node/config/keys.h"

struct cw_setup *cw_setup_load(const char *path, struct cw_error *error)
{
    struct cw_setup *setup = cw_alloc(1, sizeof *setup);
    if (cw_config_load(path, &setup->config, error) &&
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

bool cw_setup_can_replace(const struct cw_setup *old, const struct cw_setup *new,
                          struct cw_error *error)
{
    const struct cw_config *a = &old->config, *b = &new->config;
    const struct {
        const char *key;
        bool is_same;
    } fixed[] = {
        {"node", is_same(cw_keys_node, &a->node, &b->node)},
        {"spectrum", is_same(cw_keys_spectrum, &a->spectrum, &b->spectrum)},
        {"agent", is_same(cw_keys_agent, &a->agent, &b->agent)},
        {"listen", strcmp(a->listen, b->listen) == 0},
        {"state_file", strcmp(a->state_file, b->state_file) == 0},
    };
    for (size_t i = 0; i < CW_COUNT(fixed); i++)
        if (!fixed[i].is_same)
            return cw_fail(error, CW_BAD_INPUT, "a change of `%s` needs a restart", fixed[i].key);
    return true;
}
